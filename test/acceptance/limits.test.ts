import { createServer } from 'node:http';
import { installProvider, REQUIRED_PROVIDERS, workspace } from './support';
import { flat } from './support/objects';
import { listen } from '../support/loopback';

const env = { NODE_OPTIONS: '--max-old-space-size=192' };
const object = (name: string, body: string, desired = '{ a = 1 }') =>
  `resource "stateful_object" "${name}" {\n desired = ${desired}\n ${body}\n}\n`;

async function errorsOf(command: string[], resources: string[]): Promise<(name: string) => string | undefined> {
  const app = workspace({ env, files: { 'deep.json': `${'{"a":'.repeat(100_000)}1${'}'.repeat(100_000)}`, 'big': 'x'.repeat(9 << 20) } });
  installProvider(app);
  app.hcl(REQUIRED_PROVIDERS + resources.join(''));
  const { output } = await (await app.start([...command, '-no-color'])).done;
  return (name) => flat(output).split('Error: ').find((error) => error.includes(`stateful_object.${name},`));
}

test('endless and deep output is refused, under a cap on memory', async () => {
  const server = createServer((_, response) => {
    const more = () => response.write(Buffer.alloc(1 << 20, ' '));
    response.on('drain', more);
    more();
  });
  const url = `http://127.0.0.1:${await listen(server)}`;
  const error = await errorsOf(['apply', '-auto-approve'], [
    object('printed', 'on_create = "true"\n on_read = "yes"'),
    object('file', 'on_create = "while head -c 1000000 /dev/zero; do sleep 0.01; done >> $STATEFUL_OUTPUT"\n timeout_seconds = 20'),
    object('deep', 'on_create = "cat deep.json > $STATEFUL_OUTPUT"'),
    object('worker', 'handler = { shell = "cat /dev/zero", protocol = "worker" }'),
    object('http', `handler = { http = { base_url = "${url}", create = { method = "POST", path = "/" } } }`),
  ]).finally(() => server.close().closeAllConnections());
  for (const name of ['printed', 'file', 'worker', 'http']) expect(`${name}: ${error(name)}`).toMatch(/\d MiB/);
  expect(error('deep')).toContain('64 levels');
});

test('a value that is too large or too deep is refused at plan', async () => {
  const error = await errorsOf(['plan'], [
    object('big', 'on_create = "true"', '{ a = file("big") }'),
    object('deep', 'on_create = "true"', `${'{ a = '.repeat(70)}1${' }'.repeat(70)}`),
  ]);
  expect(error('big')).toContain('the limit is 8 MiB');
  expect(error('deep')).toContain('64 levels');
});

test('a typed resource refuses a huge value before it plans, under a cap on memory', async () => {
  const type = { schema: { type: 'object', properties: { text: { type: 'string' } } }, handler: { module: 'note.mjs' } };
  const app = workspace({
    env,
    files: {
      'big': 'x'.repeat(20 << 20),
      'note.mjs': 'export default { create() {} };',
      'stateful.types.json': JSON.stringify({ types: { note: type } }),
    },
  });
  installProvider(app);
  app.hcl(`${REQUIRED_PROVIDERS}resource "stateful_note" "big" { text = file("big") }`);
  expect(flat((await app.run(['validate', '-no-color'])).output)).toContain('It has 20971531 bytes; the limit is 8 MiB');
});

test('__proto__ is an ordinary key', async () => {
  const app = workspace({ env });
  installProvider(app);
  const commands = 'on_create = "cat > real"\n on_update = "cat > real"\n on_read = "cat real"';
  app.hcl(REQUIRED_PROVIDERS + object('keys', commands, '{ "__proto__" = { constructor = 1 } }'));
  await app.apply();
  expect(app.read('real').trim()).toBe('{"__proto__":{"constructor":1}}');
  expect((await app.plan()).actions).toEqual({});
  app.write('real', '{"__proto__":{"constructor":2}}');
  expect((await app.plan()).actions).toEqual({ 'stateful_object.keys': 'update' });
});
