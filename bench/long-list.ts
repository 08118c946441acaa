import * as assert from 'node:assert';
import { Handler, ResourceType, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { measureRun, Usage } from './usage';
import { StackDefinition, Workspace, WorkspaceOptions } from '../testing';

/* One object with a long list, which its server reverses and gives IDs. */

const ITEMS = 2000;

const MODULE = `
import * as fs from 'node:fs';
export default {
  create: ({ desired }) => fs.writeFileSync('real', JSON.stringify({ rules: desired.rules.map((it, id) => ({ ...it, id })).reverse() })),
  read: () => (fs.existsSync('real') ? JSON.parse(fs.readFileSync('real', 'utf8')) : null),
  update: () => { throw new Error('The list has not changed.'); },
};`;

const RULE = {
  type: 'object',
  properties: { action: { type: 'string' }, cidrs: { type: 'array', items: { type: 'string' } }, id: { type: 'number', readOnly: true } },
};
const SCHEMA = { type: 'object', properties: { rules: { type: 'array', items: RULE } } };

const rules = Array.from({ length: ITEMS }, (_, at) => ({ action: 'allow', cidrs: [`10.${at >> 8}.${at & 255}.0/24`, '10.255.0.0/16'] }));

const WAYS: Record<string, StackDefinition> = {
  '`StatefulObject`': (stack) => new StatefulObject(stack, 'one', { desired: { rules }, handler: Handler.fromModule('handler.mjs') }),
  'typed resource': (stack) => new StatefulResource(stack, 'one', {
    resourceType: new ResourceType(stack, 'firewall', { schema: SCHEMA, handler: Handler.fromModule('handler.mjs') }),
    desired: { rules },
  }),
};

/** Gives rows of: what, the result, the target. `-json` leaves out Terraform's printing of the list, which is quadratic. */
export async function longList(options: WorkspaceOptions): Promise<string[][]> {
  const rows: string[][] = [];
  for (const [way, define] of Object.entries(WAYS)) {
    const workspace = new Workspace({ ...options, files: { 'handler.mjs': MODULE } });
    try {
      workspace.synth(define);
      await workspace.run(['version']);
      for (const args of [['apply', '-auto-approve'], ['plan', '-detailed-exitcode']]) {
        const usage = await measureRun(workspace, [...args, '-json']);
        rows.push([`A reversed list of 2,000 items, ${way}, ${args[0]}`, summaryOf(usage), '3 s, 300 MB']);
      }
      assert.strictEqual((JSON.parse(workspace.read('real')) as { rules: unknown[] }).rules.length, ITEMS);
    } finally {
      await workspace.dispose();
    }
  }
  return rows;
}

function summaryOf({ seconds, terraformCpu, providerCpu, megabytes }: Usage): string {
  const cpu = `CPU: Terraform ${terraformCpu.toFixed(1)} s, provider ${providerCpu.toFixed(1)} s`;
  return `${seconds.toFixed(1)} s (${cpu}), ${megabytes.toFixed(0)} MB`;
}
