import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { CLI, installProvider, PACKAGE, REQUIRED_PROVIDERS, ROOT, scratchEnvironment, tool, workspace } from '../support';

const AS_WINDOWS = `Object.defineProperty(process, 'platform', { value: 'win32' });
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (text) => { require('node:fs').appendFileSync('handshake', text); return write(text); };`;

test('Terraform reaches the provider over TCP, as on Windows', async () => {
  const space = workspace({ files: { 'windows.cjs': AS_WINDOWS } });
  installProvider(space);
  space.hcl(REQUIRED_PROVIDERS);
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(space.path('windows.cjs'))}` };
  const { stdout } = await space.run(['providers', 'schema', '-json'], { env });
  expect(stdout).toContain('"stateful_map"');
  expect(space.read('handshake')).toMatch(/^1\|6\|tcp\|127\.0\.0\.1:\d+\|grpc\|\S/);
});

const LIST_IMPORTS = `package main
import ("debug/pe"; "fmt"; "os")
func main() {
  file, err := pe.Open(os.Args[1])
  if err != nil { panic(err) }
  imports, _ := file.ImportedSymbols()
  fmt.Println(file.Machine == pe.IMAGE_FILE_MACHINE_AMD64, imports)
}`;

test('on Windows, the provider is an .exe that Go reads, and that names the program beside it', () => {
  const space = workspace({ files: { 'windows.cjs': AS_WINDOWS, 'imports.go': LIST_IMPORTS } });
  const options = { cwd: space.directory, env: { ...process.env, ...space.env, GOROOT: undefined }, encoding: 'utf8' } as const;
  const cli = ['--require', './windows.cjs', CLI, 'install', '--dir', 'mirror'];
  const directory = path.join(/provider in (.*)/.exec(execFileSync(process.execPath, cli, options))![1], 'windows_amd64');
  const launcher = path.join(directory, 'terraform-provider-stateful.exe');
  expect(execFileSync(tool('go/bin/go'), ['run', 'imports.go', launcher], options)).toMatch(/^true .*CreateProcessW:kernel32\.dll/);
  const [, script] = /\\\.\.\\(.*?)"/.exec(fs.readFileSync(launcher, 'utf16le'))!;
  expect(fs.readFileSync(path.join(directory, script))).toEqual(fs.readFileSync(path.join(PACKAGE, 'lib/bin/provider.js')));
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
