import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { secret, STORE } from './store';
import { installProvider, REQUIRED_PROVIDERS, ROOT, TERRAFORM_OLD, workspace as newWorkspace } from '../support';
import { example } from '../support/cdktf-app';
import { flat, takeEvents } from '../support/objects';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const EXAMPLE = path.join(ROOT, 'examples/typed');
const definitions = (name: string, module = 'store.mjs') => JSON.stringify({
  types: { [name]: { schema: object({ name: { ...text, description: 'What it is called.' }, password: secret }), handler: { module } } },
});

test.concurrent('the example deploys', async () => {
  const { apply } = await example('typed');
  expect(await apply()).toContain('home = "/home/alice"');
});

test.concurrent('the example in HCL has a resource and a data source, beside types from JSON and from a path', async () => {
  const files = { 'store.mjs': STORE, 'stateful.types.json': definitions('json'), 'else/where.json': definitions('far', '../store.mjs') };
  const workspace = newWorkspace({ files, env: { STATEFUL_TYPES: 'else/where.json' } });
  fs.cpSync(EXAMPLE, workspace.directory, { recursive: true });
  installProvider(workspace);
  const hcl = `${workspace.read('main.tf')}\nresource "stateful_json" "a" { name = "a" }\nresource "stateful_far" "b" { name = "b" }\n`;
  workspace.hcl(hcl);
  await workspace.apply();
  expect(workspace.outputs()).toEqual({ role: 'reader' });
  expect(takeEvents(workspace).sort()).toEqual(['create a', 'create b']);
  expect((await workspace.run(['providers', 'schema', '-json'])).stdout).toContain('What it is called.');
  workspace.hcl(`${hcl}data "stateful_user" "nobody" { id = "nobody" }`);
  expect(flat((await workspace.run(['plan', '-no-color'])).output)).toContain('no object with the ID "nobody"');
});

test.concurrent('write_only is refused by a Terraform that would store it', async () => {
  const workspace = newWorkspace({ terraform: TERRAFORM_OLD, files: { 'store.mjs': STORE, 'stateful.types.json': definitions('thing') } });
  installProvider(workspace);
  workspace.hcl(`${REQUIRED_PROVIDERS}resource "stateful_thing" "a" { write_only = { password = lower("A SECRET") } }`);
  const output = flat((await workspace.run(['plan', '-no-color'])).output);
  expect(output).toContain('write_only needs Terraform 1.11');
  expect(output).not.toContain('a secret');
});

test.concurrent('definitions come from a URL', async () => {
  const bodies = { '/types': definitions('web'), '/large': ' '.repeat(9 << 20) + definitions('web') };
  const server = createServer(({ url }, response) => response.writeHead(url in bodies ? 200 : 404).end(bodies[url]));
  try {
    const url = `http://127.0.0.1:${await listen(server)}`;
    const workspace = newWorkspace({ files: { 'store.mjs': STORE }, env: { STATEFUL_TYPES: `${url}/types` } });
    installProvider(workspace);
    workspace.hcl(`${REQUIRED_PROVIDERS}resource "stateful_web" "a" { name = "a" }`);
    await workspace.apply();
    expect(takeEvents(workspace)).toEqual(['create a']);
    const { output } = await workspace.run(['plan', '-no-color'], { env: { STATEFUL_TYPES: `${url}/other?token=hunter2` } });
    expect(flat(output)).toMatch(/Cannot fetch.*answered 404/);
    expect(output).not.toContain('hunter2');
    const large = await workspace.run(['plan', '-no-color'], { env: { STATEFUL_TYPES: `${url}/large` } });
    expect(flat(large.output)).toMatch(/Cannot fetch.*limit of 8 MiB/);
    server.on('connect', (_, socket) => socket.on('error', () => undefined).end('HTTP/1.1 403 Forbidden\r\n\r\n'));
    const env = { STATEFUL_TYPES: 'https://types.test', HTTPS_PROXY: url, NO_PROXY: 'other.test', CHECKPOINT_DISABLE: '1' };
    const refused = await workspace.run(['plan', '-no-color'], { env });
    expect(flat(refused.output)).toMatch(/Cannot fetch.*answered 403 when asked for a tunnel to types.test:443/);
  } finally {
    server.close();
  }
});

test.concurrent('definitions beside the executable make a provider of another name', async () => {
  const workspace = newWorkspace();
  const installed = /provider in (.*)/.exec(installProvider(workspace, '--as', 'acme'))![1];
  for (const platform of fs.readdirSync(installed)) {
    fs.writeFileSync(path.join(installed, platform, 'acme.types.json'), definitions('thing'));
    fs.writeFileSync(path.join(installed, platform, 'store.mjs'), STORE);
  }
  workspace.hcl(`${REQUIRED_PROVIDERS.replace(/(?<!-)stateful/g, 'acme')}resource "acme_thing" "a" { name = "a" }`);
  await workspace.apply();
  await workspace.destroy();
  expect(takeEvents(workspace)).toEqual(['create a', 'delete a']);
});
