import { installProvider, REQUIRED_PROVIDERS, TOFU, workspace } from '../support';
import { isRunning, takeEvents, until } from '../support/objects';

const MODULE = `import * as fs from 'node:fs';
const note = (text) => fs.appendFileSync('events', text + '\\n');
export default {
  create({ desired, signal }) {
    note('create ' + desired.name);
    if (desired.name !== 'slow') return { id: desired.name };
    fs.writeFileSync('pid', String(process.pid));
    return new Promise((resolve) => { signal.onabort = () => resolve({ id: 'slow' }); });
  },
  delete: ({ id }) => note('delete ' + id),
};`;

const configuration = (name: string) => `${REQUIRED_PROVIDERS}
resource "stateful_object" "thing" {
  desired = { name = "${name}" }
  handler = { module = "thing.mjs" }
}`;

test('a module in plain HCL: without update a change replaces, and Ctrl-C loses nothing', async () => {
  const app = workspace({ terraform: TOFU, files: { 'thing.mjs': MODULE } });
  installProvider(app);
  app.hcl(configuration('quick'));
  await app.apply();

  app.hcl(configuration('slow'));
  const running = await app.start(['apply', '-auto-approve', '-no-color']);
  await until(() => app.exists('pid'), 'create has started');
  running.interrupt();
  expect((await running.done).exitCode).toBe(1);
  expect(app.state().resources[0].instances).toMatchObject([{ status: 'tainted', attributes: { id: 'slow' } }]);
  await until(() => !isRunning(Number(app.read('pid'))), 'the module has ended');

  app.hcl(REQUIRED_PROVIDERS);
  app.remove('thing.mjs');
  await app.apply();
  expect(takeEvents(app)).toEqual(['create quick', 'delete quick', 'create slow', 'delete slow']);
});
