// Generates provider/protocol/generated from the .proto files beside it.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadSource } from './support/load-source.mjs';
import { protocolTables } from './support/protocol-tables.mjs';

const bufPackage = dirname(createRequire(import.meta.url).resolve('@bufbuild/buf/package.json'));

// buf looks for protoc-gen-es on the PATH, where only an npm script would have it.
process.env.PATH = [join(bufPackage, '..', '..', '.bin'), process.env.PATH].join(delimiter);

execFileSync('buf', ['generate'], {
  cwd: fileURLToPath(new URL('../provider/protocol', import.meta.url)),
  stdio: 'inherit',
  shell: process.platform === 'win32',
});

const modules = ['health_pb', 'plugin_pb', 'tfplugin6_pb'].map((name) => [name, loadSource(`provider/protocol/generated/${name}.ts`)]);
writeFileSync(new URL('../provider/protocol/generated/services.ts', import.meta.url), protocolTables(Object.fromEntries(modules)));
