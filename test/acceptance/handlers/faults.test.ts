import { installProvider, REQUIRED_PROVIDERS, workspace } from '../support';
import { flat, takeEvents } from '../support/objects';

/** The stray rejection comes when all three of its creates are in flight, and they finish only after it. */
const MODULE = `import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
let inFlight = 0;
export default {
  async create({ desired: { name: id } }) {
    if (id === 'nan') return { size: NaN, id };
    if (id === 'cycle') return ((outputs) => outputs.self = outputs)({ id });
    if (id === 'large') return { text: 'x'.repeat(9e6), id };
    if (++inFlight === 3) Promise.reject(new Error('stray'));
    while (inFlight < 3) await sleep(20);
    await sleep(200);
    return { id };
  },
  delete: ({ id }) => fs.appendFileSync('events', 'delete ' + id + '\\n'),
};`;

const WORKER = `import * as fs from 'node:fs';
import { createInterface } from 'node:readline';
createInterface({ input: process.stdin }).on('line', (line) => {
  const { call, event, id, desired } = JSON.parse(line);
  if (event === 'delete') fs.appendFileSync('events', 'delete ' + id + '\\n');
  const reply = JSON.stringify({ call, result: event === 'read' ? desired : { id: desired.name } });
  const stray = '{"level":"info"}';
  if (desired.name === 'fast') return console.log(stray + '\\n' + reply);
  console.log(stray);
  setTimeout(() => console.log(reply), 300);
});`;

const COMMANDS = `on_create = "cat output > \\"$STATEFUL_OUTPUT\\""
  on_delete = "echo delete $STATEFUL_ID >> events"`;

const objects = (label: string, names: string[], code: string) => `
resource "stateful_object" "${label}" {
  for_each = toset(${JSON.stringify(names)})
  desired  = { name = each.key }
  ${code}
}`;

test('unusable results, stray rejections and stray lines lose no object', async () => {
  const output = JSON.stringify({ text: 'x'.repeat(9e6), id: 'command' });
  const app = workspace({ files: { 'thing.mjs': MODULE, 'worker.mjs': WORKER, output } });
  installProvider(app);
  const module = 'handler = { module = "thing.mjs" }';
  const [sound, unusable] = [['a', 'b', 'c', 'fast', 'slow'], ['command', 'cycle', 'large', 'nan']];
  app.hcl(REQUIRED_PROVIDERS
    + objects('module', ['a', 'b', 'c', 'cycle', 'large', 'nan'], module)
    + objects('worker', ['fast', 'slow'], `handler = { exec = [${JSON.stringify(process.execPath)}, "worker.mjs"] }`)
    + objects('command', ['command'], COMMANDS));
  expect((await (await app.start(['apply', '-auto-approve', '-no-color'])).done).exitCode).toBe(1);
  const instances = app.state().resources.flatMap((resource) => resource.instances);
  const idsWith = (wanted?: string) => instances.filter(({ status }) => status === wanted).map(({ attributes }) => attributes.id).sort();
  expect([idsWith(undefined), idsWith('tainted')]).toEqual([sound, unusable]);

  app.hcl(REQUIRED_PROVIDERS);
  await app.apply();
  expect(takeEvents(app).sort()).toEqual([...sound, ...unusable].sort().map((id) => `delete ${id}`));
});

test('a create that writes its ID in broken JSON fails, and says that an object may exist', async () => {
  const app = workspace({ files: { output: '{"id":"made","size":NaN}' } });
  installProvider(app);
  const worker = 'read call; echo \'{"call":1,"result":{"id":"made","size":NaN}}\'; cat > /dev/null';
  app.hcl(REQUIRED_PROVIDERS
    + objects('command', ['a'], COMMANDS)
    + objects('worker', ['a'], `handler = { shell = ${JSON.stringify(worker)} }`));
  const { exitCode, output } = await (await app.start(['apply', '-auto-approve', '-no-color'])).done;
  const errors = flat(output).split('Error: ').slice(1);
  expect([exitCode, errors]).toEqual([1, Array(2).fill(expect.stringMatching(/found NaN.*may (have|exist)/))]);
});
