import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import * as testing from 'cdktf-stateful/testing';
import { FIXTURES } from './fixture-files';
import { PACKAGE, ROOT, scratchDirectory } from '../support';

test('every released entry point resolves', () => {
  const resolve = (entry: string) => path.relative(PACKAGE, require.resolve(`cdktf-stateful${entry}`));
  expect(['', '/handler', '/testing', '/package.json', '/.jsii'].map(resolve).filter((file) => file.startsWith('..'))).toEqual([]);
});

test.each(['ProgramError', 'Workspace', 'runSteps', 'sweep', 'uniqueName'])('cdktf-stateful/testing exports %s', (name) => {
  expect(testing[name]).toBeInstanceOf(Function);
});

test('a program that uses every released type of cdktf-stateful/handler and cdktf-stateful/testing compiles', () => {
  const directory = scratchDirectory();
  fs.symlinkSync(path.dirname(PACKAGE), path.join(directory, 'node_modules'));
  fs.copyFileSync(path.join(FIXTURES, 'v0/consumer.ts'), path.join(directory, 'consumer.ts'));
  const { status, stdout } = spawnSync(process.execPath, [
    path.join(ROOT, 'node_modules/typescript/bin/tsc'), 'consumer.ts', '--noEmit', '--strict', '--skipLibCheck', '--module', 'node16',
    '--target', 'es2022', '--types', 'node', '--typeRoots', path.join(ROOT, 'node_modules/@types'),
  ], { cwd: directory, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
