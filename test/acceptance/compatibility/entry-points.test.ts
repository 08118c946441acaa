import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import * as provider from 'cdktf-stateful/provider';
import * as testing from 'cdktf-stateful/testing';
import { FIXTURES } from './fixture-files';
import { PACKAGE, ROOT, scratchDirectory } from '../support';

test('every released entry point resolves', () => {
  const resolve = (entry: string) => path.relative(PACKAGE, require.resolve(`cdktf-stateful${entry}`));
  const entries = ['', '/handler', '/provider', '/testing', '/package.json', '/.jsii'];
  expect(entries.map(resolve).filter((file) => file.startsWith('..'))).toEqual([]);
});

test.each(['ProgramError', 'Workspace', 'runSteps', 'sweep', 'uniqueName'])('cdktf-stateful/testing exports %s', (name) => {
  expect(testing[name]).toBeInstanceOf(Function);
});

test.each([
  'defineAction', 'defineDataSource', 'defineEphemeralResource', 'defineFunction', 'defineProvider', 'defineResource', 'openApiResources',
])('cdktf-stateful/provider exports %s', (name) => {
  expect(provider[name]).toBeInstanceOf(Function);
});

test('the programs that use the released types of cdktf-stateful/handler, /provider and /testing compile', () => {
  const directory = scratchDirectory();
  fs.symlinkSync(path.dirname(PACKAGE), path.join(directory, 'node_modules'));
  const programs = ['release-0.0.0', 'release-0.2.0'].map((release) => {
    fs.copyFileSync(path.join(FIXTURES, release, 'consumer.ts'), path.join(directory, `${release}.ts`));
    return `${release}.ts`;
  });
  const { status, stdout } = spawnSync(process.execPath, [
    path.join(ROOT, 'node_modules/typescript/bin/tsc'), ...programs, '--noEmit', '--strict', '--skipLibCheck', '--module', 'node16',
    '--target', 'es2022', '--types', 'node', '--typeRoots', path.join(ROOT, 'node_modules/@types'),
  ], { cwd: directory, encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});
