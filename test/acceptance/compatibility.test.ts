import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import type { Workspace } from 'cdktf-stateful/testing';
import { defineStack } from './fixtures/constructs/stack';
import { installProvider, ROOT, workspace } from './support';

const FIXTURES = path.join(__dirname, 'fixtures');
const RECORDING = process.env.RECORD_FIXTURES === '1';

const load = (file: string) => JSON.parse(fs.readFileSync(path.join(FIXTURES, file), 'utf8'));

function save(file: string, value: unknown): void {
  const text = `${JSON.stringify(value, null, 2)}\n`;
  for (const local of [ROOT, path.join(os.tmpdir(), 'stateful-')]) expect(text).not.toContain(local);
  fs.writeFileSync(path.join(FIXTURES, file), text);
}

function open(name: 'constructs' | 'hcl'): Workspace {
  const app = workspace();
  fs.cpSync(path.join(FIXTURES, name), app.directory, { recursive: true });
  fs.mkdirSync(app.path('real'));
  if (name === 'constructs') {
    app.synth(defineStack);
  } else {
    installProvider(app);
    installProvider(app, '--as', 'universe');
    app.hcl(app.read('main.tf'));
  }
  return app;
}

async function record(name: 'constructs' | 'hcl'): Promise<void> {
  const app = open(name);
  await app.apply();
  const real = Object.fromEntries(fs.readdirSync(app.path('real')).map((file) => [file, app.read(`real/${file}`)]));
  save(`${name}/applied.json`, { real, state: app.state() });
}

test.each([
  ['constructs', ['null_resource', 'stateful_map', 'stateful_object', 'stateful_receipt', 'stateful_string', 'stateful_user']],
  ['hcl', ['stateful_object', 'universe']],
] as const)('recorded state from %s plans no change, and its objects can be deleted', async (name, types) => {
  if (RECORDING) await record(name);
  const { real, state } = load(`${name}/applied.json`);
  expect([...new Set(state.resources.filter(({ mode }) => mode === 'managed').map(({ type }) => type))].sort()).toEqual(types);
  const app = open(name);
  app.write('terraform.tfstate', JSON.stringify(state));
  Object.entries<string>(real).forEach(([file, content]) => app.write(`real/${file}`, content));

  const { actions, empty, output } = await app.plan();
  expect({ actions, empty }).toEqual({ actions: {}, empty: true });
  expect(output).not.toContain('Warning');
  await app.destroy();
  expect(fs.readdirSync(app.path('real'))).toEqual([]);
});

test('the schema is the recorded one', async () => {
  const ours = {};
  for (const name of ['constructs', 'hcl'] as const) {
    const { stdout } = await open(name).run(['providers', 'schema', '-json']);
    const all = JSON.parse(stdout, (key, value) => (/^description(_kind)?$/.test(key) && typeof value === 'string' ? undefined : value));
    const address = `terraform.local/cdktf-stateful/${name === 'hcl' ? 'universe' : 'stateful'}`;
    ours[address] = all.provider_schemas[address];
  }
  if (RECORDING) save('schema.json', ours);
  expect(ours).toEqual(load('schema.json'));
});
