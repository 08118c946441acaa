import { TerraformLocal } from 'cdktf';
import { Command, Handler, ResourceType, StatefulResource } from 'cdktf-stateful';
import { workspace } from '../support';
import { flat } from '../support/objects';

test('a key that the schema lacks is refused, also inside a token', async () => {
  const app = workspace();
  app.synth((stack) => {
    const schema = { properties: { name: { type: 'string' }, cache: { properties: { maxAge: { type: 'number' } } } } };
    const resourceType = new ResourceType(stack, 'page', { schema, handler: Handler.fromCommands({ onUpdate: Command.shell('true') }) });
    const token = (id: string, value: object) => new TerraformLocal(stack, id, value).expression;
    new StatefulResource(stack, 'whole', { resourceType, desired: token('a', { nmae: 'a' }) });
    new StatefulResource(stack, 'part', { resourceType, desired: { cache: token('b', { max_age: 3 }) } });
  });
  const output = flat((await app.run(['plan', '-no-color'])).output);
  expect(output).toContain('"nmae is not in the schema"');
  expect(output).toContain('"max_age is not in the schema"');
});
