import * as fs from 'node:fs';
import { directoryForStack } from '../../../provider/engine/base-directory';
import { here } from '../process/support';

function directoryFor(stack: string, stackPath?: string): string {
  fs.mkdirSync(here(`${stack}/.stateful`), { recursive: true });
  fs.writeFileSync(here(`${stack}/.stateful/app-route`), '../../..');
  if (stackPath) fs.writeFileSync(here(`${stack}/.stateful/stack-path`), stackPath);
  return directoryForStack(here(stack));
}

test.each([
  ['app/cdktf.out/stacks/web', 'app'],
  ['runs/1/config', 'runs/1/config'],
  ['runs/1/stacks/web', 'runs/1/stacks/web'],
  ['app/old-cdktf.out/stacks/web', 'app/old-cdktf.out/stacks/web'],
])('a stack in %s runs commands in %s', (stack, expected) => {
  expect(directoryFor(stack, 'cdktf.out/stacks/web')).toBe(here(expected));
});

test('a stack in a renamed output directory keeps the app\'s directory, and one that is not listed there does not', () => {
  fs.mkdirSync(here('app/artifact'), { recursive: true });
  fs.writeFileSync(here('app/artifact/manifest.json'), JSON.stringify({ stacks: { web: { workingDirectory: 'stacks/web' } } }));
  expect(directoryFor('app/artifact/stacks/web', 'cdktf.out/stacks/web')).toBe(here('app'));
  expect(directoryFor('app/artifact/stacks/copy', 'cdktf.out/stacks/web')).toBe(here('app/artifact/stacks/copy'));
});

test('a stack that an earlier release synthesized keeps the app\'s directory', () => {
  expect(directoryFor('app/out/stacks/web')).toBe(here('app'));
});
