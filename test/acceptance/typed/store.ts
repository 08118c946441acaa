import type { Workspace } from 'cdktf-stateful/testing';
import { list, object, text } from '../../support/schemas';

/**
 * A handler for objects that are the files `NAME.json`, which acts as a server does: it never gives back `password` or `token`,
 * reverses `rules`, and adds values of its own. `NAME.sent` has what it was last given. Update fails while `fail` exists.
 */
export const STORE = `
import * as fs from 'node:fs';
const save = (event, desired) => {
  fs.appendFileSync('events', event + ' ' + desired.name + '\\n');
  fs.writeFileSync(desired.name + '.sent', JSON.stringify(desired));
  const rules = desired.rules?.map((rule) => ({ ...rule, ruleId: 'r' + rule.portNumber })).reverse();
  const real = { ...desired, rules, serial: 's-' + desired.name, apiKey: 'key-of-' + desired.name, lastEvent: event };
  fs.writeFileSync(desired.name + '.json', JSON.stringify(real, (key, value) => (/^(password|token)$/.test(key) ? undefined : value)));
  return { id: desired.name };
};
export default {
  create: ({ desired }) => save('create', desired),
  read: ({ id }) => (fs.existsSync(id + '.json') ? JSON.parse(fs.readFileSync(id + '.json', 'utf8')) : null),
  update({ desired }) { if (fs.existsSync('fail')) throw new Error('told to fail'); save('update', desired); },
  delete({ id }) { fs.appendFileSync('events', 'delete ' + id + '\\n'); fs.rmSync(id + '.json'); },
};`;

export const secret = { type: 'string', writeOnly: true };

export const RULES = list(object({
  portNumber: { type: 'integer', maximum: 65535 },
  action: { ...text, default: 'allow' },
  ruleId: { ...text, readOnly: true },
  token: secret,
}), { uniqueItems: true });

export const sent = (workspace: Workspace, name: string) => JSON.parse(workspace.read(`${name}.sent`));
