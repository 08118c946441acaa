import { Fn } from 'cdktf';
import { Handler, ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { STORE } from './store';
import { workspace } from '../support';
import { flat, takeEvents } from '../support/objects';
import { list, object, text } from '../../support/schemas';

const schema = object({
  name: text,
  code: { ...text, pattern: '^[a-z\\_-]+$', maxLength: 3 },
  odd: { ...text, pattern: '^a++$' },
  hosts: list({ oneOf: [{ ...text, format: 'ipv4', nullable: true }, { ...text, format: 'ipv6' }] }),
  ports: list(object({ k: text, p: { type: 'number', default: 1 } }), { uniqueItems: true }),
  serial: { ...text, readOnly: true },
});

test('a value that is unknown in the plan is checked at apply, before its handler runs', async () => {
  const app = workspace({ files: { 'store.mjs': STORE } });
  app.synth((stack) => {
    new StatefulProvider(stack, 'stateful');
    const resourceType = new ResourceType(stack, 'thing', { schema, handler: Handler.fromModule('store.mjs') });
    const add = (name: string, desired: object) => new StatefulResource(stack, name, { resourceType, desired: { name, ...desired } });
    const serial = add('good', { code: 'a_b', odd: 'a', hosts: ['::1', null] }).outputString('serial');
    add('long', { code: serial });
    add('twice', { ports: [{ k: Fn.upper(serial) }, { k: 'S-GOOD', p: 1 }] });
  });
  const output = flat((await app.run(['apply', '-auto-approve', '-no-color'])).output);
  expect(output).toMatch(/Warning: The schema is not enforced for odd/);
  expect(output).toMatch(/Invalid code.*It has too many characters: the maximum is 3/);
  expect(output).toMatch(/Invalid ports.*duplicates once the default of p is filled in/);
  expect(takeEvents(app)).toEqual(['create good']);
});
