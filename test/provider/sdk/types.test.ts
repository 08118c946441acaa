import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

test('the compiler accepts the right uses of the SDK under strict, and refuses the wrong ones', () => {
  const options = ['--noEmit', '--strict', '--skipLibCheck', '--target', 'es2022', '--module', 'node16', '--types', 'node'];
  const command = [require.resolve('typescript/bin/tsc'), ...options, join(__dirname, 'inferred-types.ts')];
  const { status, stdout } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
}, 120_000);
