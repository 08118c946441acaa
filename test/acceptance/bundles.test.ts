import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Command, Handler, Secret, StatefulMap, StatefulObject, StatefulProvider, StatefulQuery } from 'cdktf-stateful';
import { installProvider, REQUIRED_PROVIDERS, tool, workspace } from './support';
import { example } from './support/cdktf-app';
import { emptyStack } from './support/objects';
import { Sshd } from './support/sshd';

const env = { PATH: [tool('python/bin'), process.env.PATH].join(path.delimiter) };

/** Bytes that do not compress. */
const noise = (bytes: number) => createHash('shake256', { outputLength: bytes }).update('seed').digest();

const PYTHON = {
  'python/users.py': `from store import files
def create(call): return {"id": files.save(call.desired)}
def delete(call): files.remove(call.id)
`,
  'python/store/files.py': `import os
def save(desired):
    open(desired["name"], "w").close()
    return desired["name"]
def remove(name): os.remove(name)
`,
};

test.concurrent('the example loads its neighbours', async () => {
  const { app, apply, destroy } = await example('bundle');
  await apply();
  expect(app.read('index.html')).toBe('<h1>Status</h1>\nAll is well.');
  await destroy();
  expect(app.exists('index.html')).toBe(false);
});

test.concurrent('constructs run bundles here and over SSH, and delete from state after the files are gone', async () => {
  const server = await Sshd.start();
  try {
    const space = workspace({
      env,
      files: {
        ...PYTHON,
        'shell/bin/run.sh': '#!/bin/sh\nset -e\ntop=$(dirname "$0")/..\n. "$top/it\'s a \\$lib/name.sh"\n"$top/tool" "$top" "$FILE"\n',
        'shell/it\'s a $lib/name.sh': 'FILE=$NAME.bin\r\n',
        'shell/tool': '#!/bin/sh\ntest ! -x "$1/data" || exit 1\nif [ $STATEFUL_EVENT = delete ]; then rm "$2"; else cp "$1/data" "$2"; fi',
        'shell/data': noise(500 * 1024),
        'node/worker.js': `require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
          const call = JSON.parse(line);
          console.log(JSON.stringify({ call: call.call, result: require('./lib/answer')(call) }));
        });`,
        'node/query.js': 'console.log(JSON.stringify(require("./lib/answer")({ event: "read", desired: { a: 1 } })))',
        'node/lib/answer.js': `module.exports = ({ event, desired }) => {
          if (event === 'create') require('fs').writeFileSync('worker', '');
          if (event === 'delete') require('fs').rmSync('worker');
          return { id: 'w', ...desired };
        };`,
      },
    });
    const ssh = { ...server.options, privateKey: Secret.fromFile(server.privateKeyFile) };
    const run = Command.script('shell/bin/run.sh', { bundle: 'shell' });
    const props = { desired: { a: 'b' }, onUpdate: run, onDelete: run };
    const module = Handler.fromModule('python/users.py', { bundle: 'python' });
    const worker = Handler.fromWorker(Command.script('node/worker.js', { bundle: 'node' }));
    space.synth((stack) => {
      new StatefulProvider(stack, 'stateful');
      new StatefulMap(stack, 'map', { ...props, environment: { NAME: 'map' } });
      new StatefulObject(stack, 'remote', { ...props, environment: { NAME: 'remote' }, ssh });
      new StatefulObject(stack, 'module', { desired: { name: 'ann' }, handler: module });
      new StatefulObject(stack, 'worker', { desired: {}, handler: worker });
      new StatefulQuery(stack, 'query', { command: Command.script('node/query.js', { bundle: 'node' }) });
    });
    const made = [...['map.bin', 'ann', 'worker'].map((name) => space.path(name)), server.path('remote.bin')];
    await space.apply();
    expect(made.filter(fs.existsSync)).toEqual(made);
    expect([made[0], made[3]].map((file) => fs.readFileSync(file).equals(noise(500 * 1024)))).toEqual([true, true]);

    ['shell', 'python', 'node'].forEach((name) => space.remove(name));
    space.synth(emptyStack);
    await space.apply();
    expect(made.filter(fs.existsSync)).toEqual([]);
    expect(fs.readdirSync(server.temporary)).toEqual([]);
  } finally {
    await server.stop();
  }
});

test.concurrent('in plain HCL, only an edit to a bundled file plans a change, and delete gets that edit', async () => {
  const schema = { type: 'object', properties: { name: { type: 'string' } } };
  const secrets = { TOKEN: { command: { script: 'token/print.sh', bundle: 'token' } } };
  const user = { schema, secrets, handler: { module: 'python/users.py', bundle: 'python' } };
  const space = workspace({
    env,
    files: {
      ...PYTHON,
      'stateful.types.json': JSON.stringify({ types: { user } }),
      'token/print.sh': 'cat "$(dirname "$0")/value"',
      'token/value': 'the-token',
      'shell/delete.sh': '. "$(dirname "$0")/lib.sh"',
      'shell/lib.sh': 'echo first > deleted',
      'node/module.mjs': 'import { id } from "./id.mjs"; export default { create: () => ({ id }) };',
      'node/id.mjs': 'export const id = "from-neighbour";',
    },
  });
  installProvider(space);
  space.hcl(`${REQUIRED_PROVIDERS}
    resource "stateful_user" "typed" { name = "ann" }
    resource "stateful_object" "node" {
      desired = {}
      handler = { module = "node/module.mjs", bundle = "node" }
    }
    resource "stateful_object" "object" {
      desired   = {}
      on_update = "echo >> updates"
      on_delete = { script = "\${path.module}/shell/delete.sh", bundle = "shell" }
    }`);
  await space.apply();
  expect(space.exists('ann')).toBe(true);
  expect(space.read('terraform.tfstate')).toContain('"id": "from-neighbour"');

  fs.utimesSync(space.path('shell/lib.sh'), 1, 1);
  fs.chmodSync(space.path('shell/lib.sh'), 0o600);
  await space.runToSuccess(['plan', '-refresh=false', '-out=shell/saved-plan']);
  space.write('shell/copy-of-state', space.read('terraform.tfstate'));
  expect((await space.plan(['-refresh=false'])).empty).toBe(true);

  space.write('shell/lib.sh', 'echo second > deleted');
  expect((await space.apply()).output).toContain('0 added, 1 changed, 0 destroyed');
  space.remove('shell');
  // The type's stored settings now differ from its definition, and its files come from their new place.
  fs.renameSync(space.path('token'), space.path('moved'));
  const moved = { TOKEN: { command: { script: 'moved/print.sh', bundle: 'moved' } } };
  space.write('stateful.types.json', JSON.stringify({ types: { user: { ...user, secrets: moved, environment: { NEW: '1' } } } }));
  space.hcl(REQUIRED_PROVIDERS);
  await space.apply();
  expect([space.read('deleted'), space.read('updates'), space.exists('ann')]).toEqual(['second\n', '\n', false]);
});
