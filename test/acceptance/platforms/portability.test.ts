import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { installProvider, REQUIRED_PROVIDERS, ROOT, scratchEnvironment, tool, workspace } from '../support';

test('Terraform reaches the provider over TCP, as on Windows', async () => {
  const space = workspace({ files: { 'windows.cjs': 'Object.defineProperty(process, "platform", { value: "win32" });' } });
  installProvider(space);
  space.hcl(REQUIRED_PROVIDERS);
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(space.path('windows.cjs'))}`, TF_LOG: 'debug', TF_LOG_PATH: space.path('log') };
  const { stdout } = await space.run(['providers', 'schema', '-json'], { env });
  expect(stdout).toContain('"stateful_map"');
  expect(space.read('log')).toMatch(/plugin address:.*network=tcp/);
});

test('actionlint accepts the workflows', () => {
  const directory = path.join(ROOT, '.github/workflows');
  const files = fs.readdirSync(directory).map((file) => path.join(directory, file));
  expect(files).not.toEqual([]);
  expect(execFileSync(tool('actionlint/bin/actionlint'), files, { encoding: 'utf8' })).toBe('');
});

test('the smoke test of the workflow passes here, with awkward paths, arguments and values', () => {
  const env = { ...process.env, ...scratchEnvironment() };
  expect(execFileSync(process.execPath, [path.join(ROOT, 'scripts/smoke.mjs')], { env, encoding: 'utf8' })).toContain('Destroy complete');
});
