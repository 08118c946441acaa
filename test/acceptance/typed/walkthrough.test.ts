import { TerraformOutput } from 'cdktf';
import { Handler, ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { steps, usualTools } from '../support';
import { flat, ran } from '../support/objects';

const SCHEMA = `
type: object
required: [userName]
properties:
  id: { type: integer, readOnly: true }
  userName: { type: string, x-replace: true }
  count: { type: integer, default: 1, minimum: 0 }
  tags: { type: array, uniqueItems: true, items: { type: string } }
  homeAddress: { type: object, properties: { zipCode: { type: string }, geoCell: { type: string, readOnly: true } } }
  extra: {}
  revision: { type: integer, readOnly: true }
`;

const MODULE = `
import * as fs from 'node:fs';
const note = (event, desired) => fs.appendFileSync('events', event + ' ' + JSON.stringify(desired) + '\\n');
const read = () => (fs.existsSync('real.json') ? JSON.parse(fs.readFileSync('real.json', 'utf8')) : null);
const write = (desired) => fs.writeFileSync('real.json', JSON.stringify({
  ...desired, tags: [...desired.tags].reverse(), homeAddress: { ...desired.homeAddress, geoCell: 'c' },
  revision: (read()?.revision ?? 0) + 1,
}));
export default {
  create({ desired }) { note('create', desired); write(desired); return { id: 7 }; },
  read,
  update({ desired }) { note('update', desired.count); write(desired); },
  delete({ id }) { note('delete', id); fs.rmSync('real.json'); },
};`;

const stack = (desired) => (scope) => {
  new StatefulProvider(scope, 'stateful');
  const users = new ResourceType(scope, 'user', { schemaFile: 'user.yaml', handler: Handler.fromModule('user.mjs') });
  const base = { userName: 'alice', tags: ['b', 'a'], homeAddress: { zipCode: '1' }, extra: { a: [1, null] } };
  const alice = new StatefulResource(scope, 'alice', { resourceType: users, desired: { ...base, ...desired } });
  new TerraformOutput(scope, 'all', { value: [alice.id, alice.outputNumber('revision'), alice.output('homeAddress')] });
};

test.each(usualTools('OpenTofu'))('$name takes a typed resource through its life', ({ terraform }) => steps({
  terraform,
  files: { 'user.yaml': SCHEMA, 'user.mjs': MODULE },
  steps: [
    {
      stack: stack({}),
      check: (workspace) => {
        ran('create {"count":1,"extra":{"a":[1,null]},"homeAddress":{"zipCode":"1"},"tags":["a","b"],"userName":"alice"}')(workspace);
        expect(workspace.outputs().all).toEqual(['7', 1, { zipCode: '1', geoCell: 'c' }]);
      },
    },
    { stack: stack({ count: -1 }), expectError: /desired.count does not suit the schema.*less than 0/ },
    {
      stack: stack({ count: 2 }),
      check: (workspace) => {
        ran('update 2')(workspace);
        expect(workspace.outputs().all[1]).toBe(2);
      },
    },
    {
      before: (workspace) => {
        workspace.write('real.json', workspace.read('real.json').replace('"zipCode":"1"', '"zipCode":"9"'));
        workspace.write('user.yaml', `${SCHEMA}  added: { type: string }\n`);
      },
      check: (workspace, { output }) => {
        expect(flat(output)).toContain('~ zip_code = "9" -> "1"');
        ran('update 2')(workspace);
      },
    },
  ],
  checkDestroyed: ran('delete "7"'),
}));
