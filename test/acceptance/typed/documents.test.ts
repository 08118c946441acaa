import { Handler, ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { steps } from '../support';

const HANDLER = `
import * as fs from 'node:fs';
export default {
  create({ desired }) {
    fs.writeFileSync(desired.name + '.sent', desired.example + ' ' + desired.serial);
    return { id: desired.name };
  },
  delete() {},
};`;

const SCHEMA = `
$id: https://example.com/thing
properties:
  name: { type: string }
  example: { $ref: 'parts.yaml#word' }
  serial: { $ref: serial }
$defs:
  serial: { $id: serial, type: integer, default: 9007199254740993, minimum: 9007199254740993 }
---
`;

test('references and exact defaults reach the handler from a file, from text and from an object', () => steps({
  files: { 'handler.mjs': HANDLER, 'thing.yaml': SCHEMA, 'parts.yaml': '$defs: { a: { $anchor: word, type: string, default: hello } }' },
  steps: [{
    stack: (scope) => {
      new StatefulProvider(scope, 'stateful');
      const properties = { name: { type: 'string' }, example: { $ref: 'parts.yaml#word' }, serial: { default: 9007199254740993n } };
      const sources = { saved: { schemaFile: 'thing.yaml' }, text: { schema: SCHEMA }, inline: { schema: { properties } } };
      for (const [name, source] of Object.entries(sources)) {
        const resourceType = new ResourceType(scope, name, { ...source, handler: Handler.fromModule('handler.mjs') });
        new StatefulResource(scope, `${name}_one`, { resourceType, desired: { name } });
      }
    },
    check: (workspace) => {
      for (const name of ['saved', 'text', 'inline']) expect(workspace.read(`${name}.sent`)).toBe('hello 9007199254740993');
    },
  }],
}));
