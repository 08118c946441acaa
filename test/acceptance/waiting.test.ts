import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { workspace } from './support';
import { fastWaits } from './support/clock';
import { emptyStack, flat } from './support/objects';

const NOTE = 'echo "$STATEFUL_EVENT" >> "$NAME.log"';
/** Says no the first time after each change, and always while `stuck` exists. */
const isReady = Command.shell(`echo "$STATEFUL_ID" > "$NAME.id"; test ! -f stuck || exit 1
  ${NOTE}; test ! -f "$NAME.busy" || { rm "$NAME.busy"; exit 1; }`);
/** A deleted object is still there for one more read. */
const COMMANDS = {
  onUpdate: Command.shell(`${NOTE}; cat > "$NAME"; touch "$NAME.busy"; echo '{"id":"new-id"}' > "\${STATEFUL_OUTPUT:-/dev/null}"`),
  onRead: Command.shell('test -f "$NAME" || exit 44; cat "$NAME"; if test -f "$NAME.dying"; then rm "$NAME" "$NAME.dying"; fi'),
  onDelete: Command.shell(`${NOTE}; touch "$NAME.dying"`),
};
const MODULE = `import * as fs from 'node:fs';
const note = (name, event) => fs.appendFileSync(name + '.log', event + '\\n');
const take = (file) => fs.existsSync(file) && (fs.rmSync(file), true);
const write = (event) => ({ desired, environment: { NAME } }) => {
  note(NAME, event);
  fs.writeFileSync(NAME, JSON.stringify(desired));
  fs.writeFileSync(NAME + '.busy', '');
  return { id: 'new-id' };
};
export default {
  create: write('create'),
  update: write('update'),
  read({ environment: { NAME } }) {
    const real = fs.existsSync(NAME) ? JSON.parse(fs.readFileSync(NAME, 'utf8')) : null;
    if (take(NAME + '.dying')) take(NAME);
    return real;
  },
  delete({ environment: { NAME } }) { note(NAME, 'delete'); fs.writeFileSync(NAME + '.dying', ''); },
  isReady({ id, environment: { NAME } }) {
    if (NAME === 'beside') throw new Error('The command should have been asked.');
    fs.writeFileSync(NAME + '.id', id + '\\n');
    if (fs.existsSync('stuck')) return false;
    note(NAME, 'ready');
    return !take(NAME + '.busy');
  },
};`;
const NAMES = ['object', 'map', 'commands', 'module', 'beside', 'typed'];

function objects(size: string | undefined) {
  return (stack) => {
    emptyStack(stack);
    const shared = (NAME) => ({ environment: { NAME }, waitUntilGone: true, timeoutSeconds: 60 });
    const schema = { type: 'object', properties: { size: { type: 'string' } } };
    const resourceType = new ResourceType(stack, 'kind', { schema, handler: Handler.fromCommands(COMMANDS), isReady, ...shared('typed') });
    if (!size) return;
    const desired = { size };
    const handler = Handler.fromModule('handler.mjs');
    new StatefulObject(stack, 'object', { desired, ...COMMANDS, isReady, ...shared('object') });
    new StatefulMap(stack, 'map', { desired, ...COMMANDS, isReady, ...shared('map') });
    new StatefulObject(stack, 'commands', { desired, handler: Handler.fromCommands(COMMANDS), isReady, ...shared('commands') });
    new StatefulObject(stack, 'module', { desired, handler, ...shared('module') });
    new StatefulObject(stack, 'beside', { desired, handler, isReady, ...shared('beside') });
    new StatefulResource(stack, 'typed', { resourceType, desired });
  };
}

test('every kind of object is awaited, and a wait that times out loses nothing', async () => {
  const app = workspace({ files: { 'handler.mjs': MODULE } });
  const each = (value: (name: string) => unknown) => Object.fromEntries(NAMES.map((name) => [name, value(name)]));
  const apply = async (stack, events: string, error?: string) => {
    NAMES.forEach((name) => app.write(`${name}.log`, ''));
    app.synth(stack);
    const { output, exitCode } = await app.run(['apply', '-auto-approve', '-no-color'], { env: error ? fastWaits() : {} });
    if (error) NAMES.forEach((name) => expect(flat(output)).toContain(`/${name}: ${error}`));
    expect(exitCode === 0 ? '' : output).toEqual(error ? expect.stringContaining('timed out') : '');
    expect(each((name) => flat(app.read(`${name}.log`)).trim())).toEqual(each(() => events));
  };

  app.write('stuck', '');
  await apply(objects('1'), 'create', 'not ready after create');
  expect(each((name) => app.read(`${name}.id`))).toEqual({ ...each(() => 'new-id\n'), map: expect.stringMatching(/^[0-9a-f-]{36}\n$/) });
  app.remove('stuck');
  await apply(objects('1'), 'delete create ready ready');

  app.write('stuck', '');
  await apply(objects('2'), 'update', 'not ready after update');
  app.remove('stuck');
  await apply(objects('2'), 'update ready ready');

  await apply(objects(undefined), 'delete');
  expect(NAMES.filter((name) => app.exists(name))).toEqual([]);
});

test('an object that does not go away stays in state', async () => {
  const app = workspace();
  app.synth((stack) => {
    const onDelete = Command.shell('true', { timeoutSeconds: 50 });
    new StatefulObject(stack, 'thing', { desired: {}, ...COMMANDS, onDelete, waitUntilGone: true, environment: { NAME: 'thing' } });
  });
  await app.apply();
  await expect(app.destroy([], { env: fastWaits() })).rejects.toThrow(/thing: not gone[^]*timed out after 50 s/);
  expect(app.state().resources).toHaveLength(1);
});
