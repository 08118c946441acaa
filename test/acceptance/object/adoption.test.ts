import { TerraformVariable } from 'cdktf';
import { Command, StatefulMap } from 'cdktf-stateful';
import { applies, block, object, outputs, plansNothing, synth, world } from './files';
import { ALL_TOOLS, installProvider, REQUIRED_PROVIDERS } from '../support';

const EXISTING = { 'same.json': '{"a":1,"extra":"x"}', 'differs.json': '{"a":0}', 'token.json': '{"a":"1"}', 'typed.json': '{"a":1}' };

test.each(ALL_TOOLS)('importFrom and the import command adopt objects on $name', async ({ terraform }) => {
  const space = world(terraform, EXISTING);
  const define = (id: string, typed: boolean) => synth(space, (stack) => {
    const same = object(stack, 'same', { a: 1 });
    same.importFrom(id);
    object(stack, 'differs', { a: 1 }).importFrom('2');
    object(stack, 'token', { a: new TerraformVariable(stack, 'a', { default: '1' }).stringValue }).importFrom('3');
    if (typed) object(stack, 'typed', { a: 1 });
    outputs(stack, { id: same.id, extra: same.outputString('extra') });
  });
  define('missing', false);
  await expect(space.apply()).rejects.toThrow('cannot import "missing"');

  define('1', false);
  const output = await applies(space, ['update differs']);
  expect(output).toContain('stateful_object.same will be imported');
  expect(output).toContain('3 to import, 0 to add, 2 to change');
  expect(space.outputs()).toEqual({ id: '1', extra: 'x' });

  define('1', true);
  expect(await space.run(['import', 'stateful_object.typed', '4'])).toMatchObject({ exitCode: 0 });
  await plansNothing(space);
  synth(space);
  await applies(space, ['same', 'differs', 'token', 'typed'].map((name) => `delete ${name}`));
});

test('in plain HCL, the apply after an import records the code and runs only what differs', async () => {
  const space = world(undefined, EXISTING);
  installProvider(space);
  const imported = (name: string, id: string) => `import {\n to = stateful_object.${name}\n id = "${id}"\n}\n${block(name, '{ a = 1 }')}`;
  space.hcl(REQUIRED_PROVIDERS + imported('same', 'missing'));
  await expect(space.apply()).rejects.toThrow('cannot import "missing"');

  space.hcl(REQUIRED_PROVIDERS + imported('same', '1') + imported('differs', '2') + block('typed', '{ a = 1 }'));
  expect(await space.run(['import', 'stateful_object.typed', '4'])).toMatchObject({ exitCode: 0 });
  expect(await applies(space, ['update differs'])).toContain('a: read gives another value');
  await plansNothing(space);
  space.hcl(REQUIRED_PROVIDERS);
  await applies(space, ['delete same', 'delete differs', 'delete typed']);
});

test.each([ALL_TOOLS[0], ALL_TOOLS[2]])('moveFromId renames an object and takes over a map on $name', async ({ terraform }) => {
  const space = world(terraform);
  const props = (name: string) => ({ environment: { NAME: name } });
  synth(space, (stack) => {
    const run = Command.script('object.sh');
    object(stack, 'old', { a: 1 });
    new StatefulMap(stack, 'map', { desired: { a: '1' }, onCreate: run, onRead: run, onUpdate: run, onDelete: run, ...props('map') });
    new StatefulMap(stack, 'blind', { desired: { a: '1' }, onCreate: run, onUpdate: run, onDelete: run, ...props('blind') });
  });
  await applies(space, ['create old', 'create map', 'create blind']);
  synth(space, (stack) => {
    object(stack, 'new', { a: 1 }, props('old')).moveFromId('stateful_object.old');
    object(stack, 'map', { a: '1' }).moveFromId('stateful_map.map');
    object(stack, 'seeing', { a: '1' }, props('blind')).moveFromId('stateful_map.blind');
  });
  expect(await applies(space, [])).not.toContain('Warning');
  await plansNothing(space);
  synth(space);
  await applies(space, ['delete old', 'delete map', 'delete blind']);
});
