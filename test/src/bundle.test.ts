import * as fs from 'node:fs';
import { App, TerraformStack } from 'cdktf';
import { newStack, synth } from './support';
import { Command, Handler, Secret, StatefulMap, StatefulObject, StatefulProvider } from '../../src';
import { directoryWith } from '../support/directory';

const scriptIn = (bundle: string) => Command.script(`${bundle}/run.sh`, { bundle });

function deleteOf(bundle: string, stack = newStack()): unknown {
  new StatefulProvider(stack, 'stateful');
  new StatefulObject(stack, 'object', { desired: {}, onUpdate: Command.shell('true'), onDelete: scriptIn(bundle) });
  return synth(stack).resource.stateful_object;
}

test('an edit to a neighbour changes the configuration, and a move does not', () => {
  const [first, moved, edited] = ['a', 'a', 'b'].map((lib) => deleteOf(directoryWith({ 'run.sh': '', lib })));
  expect(moved).toEqual(first);
  expect(edited).not.toEqual(first);
});

test('what synth writes is left out, under any name', () => {
  const bundle = directoryWith({ 'run.sh': '' });
  const configuration = () => deleteOf(bundle, new TerraformStack(new App({ outdir: `${bundle}/out` }), 'test'));
  const first = configuration();
  fs.writeFileSync(`${bundle}/out/manifest.json`, '{}');
  expect(configuration()).toEqual(first);
});

test('synth refuses a bundle that cannot work', () => {
  const bundle = directoryWith({ 'run.sh': '', 'token': 'hunter2', 'large': Buffer.alloc(600 * 1024) });
  const object = (props: object) => () => new StatefulObject(newStack(), 'it', { desired: {}, ...props });
  const commands = { onUpdate: scriptIn(bundle), onDelete: scriptIn(bundle) };
  expect(object({ onUpdate: Command.script('run.sh', { bundle }) })).toThrow(/test\/it: onUpdate.bundle is .* which does not hold/);
  expect(object({ onUpdate: Command.script(`${bundle}/typo.sh`, { bundle }) })).toThrow('has no file typo.sh');
  expect(object({ onUpdate: scriptIn(`${bundle}/missing`) })).toThrow('Cannot read the bundle');
  expect(object({ ...commands, bundle })).toThrow('give it to one of Command.script');
  expect(object({ ...commands, bundle: 'a prop of the user\'s own' })).not.toThrow();
  expect(object({ handler: Handler.fromModule(`${bundle}/a.ts`, { bundle }) })).toThrow('only for a Python module');
  expect(object({ ...commands, secrets: { TOKEN: Secret.fromFile(`${bundle}/token`) } })).toThrow('token holds the secret');
  expect(() => new StatefulMap(newStack(), 'it', { desired: {}, ...commands })).toThrow(/512 KiB. The largest files are large \(600 KiB\)/);
});
