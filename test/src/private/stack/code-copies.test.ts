import { createHash } from 'node:crypto';
import { App, TerraformIterator, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { directoryWith } from '../../../support/directory';

/** It does not compress, so a copy in state takes just under 100 KiB, and the eleventh passes the limit. */
const noise = (seed: string) => createHash('shake256', { outputLength: 74 * 1024 }).update(seed).digest();

const directory = directoryWith({
  'a.sh': noise('a'),
  'b.sh': noise('b'),
  'same/a.sh': noise('a'),
  'plain.sh': '#'.repeat(512 * 1024),
  'huge.sh': Buffer.concat([...'abcdefghijkl'].map(noise)),
  'module.mjs': `export default { create: () => ({ id: "${noise('c').toString('base64')}" }), delete() {} };`,
});
const script = (name: string) => Command.script(`${directory}/${name}`);

function warningsOf(define: (stack: TerraformStack) => unknown): string[] {
  const app = new App({ outdir: directoryWith({}) });
  const stack = new TerraformStack(app, 'test');
  new StatefulProvider(stack, 'stateful');
  define(stack);
  app.synth();
  return app.manifest.forStack(stack).annotations.map(({ message }) => message).filter((message) => message.includes('ResourceType'));
}

const add = (stack: TerraformStack, id: string, props: object) =>
  new StatefulObject(stack, id, { desired: {}, onDelete: script('a.sh'), ...props });

test('each piece of code gets one warning, with the figures of the whole stack', () => {
  const handler = Handler.fromModule(`${directory}/module.mjs`);
  expect(warningsOf((stack) => {
    for (let index = 0; index < 15; index++) add(stack, `a${index}`, {});
    new StatefulMap(stack, 'map', { desired: {}, onDelete: script('same/a.sh'), count: 5 });
    add(stack, 'bundle', { onDelete: Command.script(`${directory}/same/a.sh`, { bundle: `${directory}/same` }), count: 11 });
    add(stack, 'module', { onDelete: undefined, handler, forEach: TerraformIterator.fromList([...'abcdefghijkll']) });
  })).toEqual([
    expect.stringMatching(/^20 objects, such as test\/a0, .*\/a\.sh in state\. At 99 KiB each, that is 1\.9 MiB/),
    expect.stringMatching(/^11 objects, such as test\/bundle, .*\/same in state/),
    expect.stringMatching(/^12 objects, such as test\/module, .*\/module\.mjs in state/),
  ]);
});

test('instances that only Terraform knows count as one', () => {
  expect(warningsOf((stack) => {
    const variable = new TerraformVariable(stack, 'variable', {});
    add(stack, 'map', { forEach: TerraformIterator.fromMap(Object.fromEntries([...'abcdefghi'].map((key) => [key, key]))) });
    add(stack, 'count', { count: variable.numberValue });
    add(stack, 'each', { forEach: TerraformIterator.fromList(variable.listValue) });
  })).toEqual([expect.stringMatching(/^At least 11 objects/)]);
});

test('there is no warning for code whose own copies in state are few or small', () => {
  expect(warningsOf((stack) => {
    add(stack, 'under', { count: 10 });
    add(stack, 'also-under', { onDelete: script('b.sh'), count: 10 });
    add(stack, 'compressible', { onDelete: script('plain.sh'), count: 100 });
    add(stack, 'alone', { onDelete: script('huge.sh') });
    add(stack, 'not-stored', { onDelete: undefined, onUpdate: script('a.sh'), count: 100 });
    add(stack, 'removed', { count: 100 });
    stack.node.tryRemoveChild('removed');
    const handler = Handler.fromCommands({ onUpdate: script('a.sh'), onDelete: script('a.sh') });
    const resourceType = new ResourceType(stack, 'item', { schema: { type: 'object', properties: { name: { type: 'string' } } }, handler });
    new StatefulResource(stack, 'typed', { resourceType, desired: {}, count: 100 });
  })).toEqual([]);
});
