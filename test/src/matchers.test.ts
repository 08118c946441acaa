import { TerraformVariable, Testing } from 'cdktf';
import 'cdktf/lib/testing/adapters/jest';
import * as stateful from 'cdktf-stateful';
import { Construct } from 'constructs';
import { newStack } from './support';
import { object, text } from '../support/schemas';

const { Command, Handler, ResourceType, StatefulData, StatefulMap, StatefulObject, StatefulQuery, StatefulResource } = stateful;
const command = Command.shell('true');

Testing.setupJest();

test.each([
  [StatefulMap, { desired: { a: 'b' }, onUpdate: command }],
  [stateful.StatefulString, { desired: 'a', onUpdate: command }],
  [StatefulObject, { desired: {}, onUpdate: command }],
  [stateful.StatefulFile, { path: 'a', content: 'b' }],
])('toHaveResource finds %p only where there is one', (Class, props) => {
  const stack = newStack();
  expect(Testing.synth(stack)).not.toHaveResource(Class);
  new Class(stack, 'it', props as never);
  expect(Testing.synth(stack)).toHaveResource(Class);
  expect(() => expect(Testing.synth(stack)).not.toHaveResource(Class)).toThrow(/Expected no stateful_/);
});

test('the matchers find queries, the provider, and the blocks of a ResourceType', () => {
  const stack = newStack();
  const handler = Handler.fromCommands({ onCreate: command });
  const [users, groups] = ['user', 'group'].map((id) => new ResourceType(stack, id, { schema: object({ userName: text }), handler }));
  new StatefulResource(stack, 'alice', { resourceType: users, desired: { userName: 'alice' } });
  new StatefulData(stack, 'staff', { resourceType: groups, objectId: 'staff' });
  new StatefulQuery(stack, 'query', { command });
  const json = Testing.synth(stack);
  expect(json).toHaveResourceWithProperties(users, { user_name: 'alice' });
  expect(json).not.toHaveResource(groups);
  expect(json).toHaveDataSource(groups);
  expect(json).toHaveDataSource(StatefulQuery);
  expect(json).toHaveProvider(stateful.StatefulProvider);
});

test.each([
  'cat "${FILE}"', 'curl -w %{http_code}', 'echo $${A} %%{b} $$${C} %${D} $$ ${E%%.*}', '${"$"}', '\uFEFFa\rb\r\n', '${unclosed',
])('the text %j matches as it was written', (written) => {
  const stack = newStack();
  const shell = Command.shell(written);
  const desired = { [written]: written };
  const environment = { A: `${written}$${new TerraformVariable(stack, 'a', {}).stringValue}` };
  new stateful.StatefulProvider(stack, 'stateful', { environment: { B: written } });
  new StatefulMap(stack, 'map', { desired, onUpdate: shell, onRead: shell, environment });
  new StatefulObject(stack, 'object', { desired, onUpdate: Command.exec(['echo', written]) });
  new StatefulQuery(stack, 'query', { command: shell });
  const json = stateful.StatefulTesting.synth(stack);
  expect(json).toHaveResourceWithProperties(StatefulMap, { desired, on_update: written, environment: { A: `${written}$\${var.a}` } });
  expect(json).toHaveResourceWithProperties(StatefulObject, { desired, on_update: { exec: ['echo', written] } });
  expect(json).toHaveDataSourceWithProperties(StatefulQuery, { command: { shell: written } });
  expect(json).toHaveProviderWithProperties(stateful.StatefulProvider, { environment: { B: written } });
  expect(json).not.toHaveResource({ tfResourceType: 'null_resource' });
  expect(JSON.parse(stateful.StatefulTesting.snapshot(stack)).resource.stateful_map.map.on_read).toBe(written);
});

test('every other construct class makes a negated matcher throw', () => {
  const findable = ['StatefulMap', 'StatefulString', 'StatefulObject', 'StatefulFile', 'StatefulQuery', 'StatefulProvider'];
  const others = Object.entries(stateful)
    .filter(([name, value]) => (value as { prototype?: unknown }).prototype instanceof Construct && !findable.includes(name));
  expect(others.map(([name]) => name)).toEqual(expect.arrayContaining(['StatefulResource', 'StatefulEphemeral', 'StatefulAction']));
  for (const [name, Class] of others) {
    expect(() => expect('{}').not.toHaveResource(Class as never)).toThrow(`${name} has no tfResourceType`);
  }
});

test('a subclass can assign its own type', () => {
  class User extends StatefulResource {}
  expect(Object.assign(User, { tfResourceType: 'stateful_user' }).tfResourceType).toBe('stateful_user');
  expect(() => expect('{}').not.toHaveResource(StatefulResource as never)).toThrow('has no tfResourceType');
});
