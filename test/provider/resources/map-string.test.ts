import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { render } from '../../../provider/core/diagnostic';
import { TASKS } from '../../../provider/resources/map-string/helper/tasks';
import { resourceOf } from '../../../provider/resources/controller';
import { classicDefinition } from '../../../provider/resources/map-string/definition';
import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { ManifestEntry } from '../../../provider/settings/manifest';
import { Ledger } from '../../../provider/engine/ownership/ledger';
import { Run } from '../../../provider/engine/ownership/run';
import { Call } from '../../../provider/protocol/provider';
import { Attributes } from '../../../provider/protocol/value';

/** An object is the file `$STORE/$NAME`, with the ID in its name if `BY_ID` is set. */
const command = (text: string) => `cd "$STORE"; f=$NAME\${BY_ID:+$STATEFUL_ID}; ${text}`;
const changing = (text: string) => command(`echo $STATEFUL_EVENT >> events; ${text}`);
const COMMANDS = {
  on_create: changing('[ ! -f broken ] && cat > $f'),
  on_read: command('[ -f $f ] || exit 44; cat $f'),
  on_update: changing('cat > $f'),
  on_delete: changing('rm $f'),
};
const CONSTRUCT = { construct: 'stateful_map.thing app/thing' };

let store: string;
let warnings: string[];
let entry: ManifestEntry | undefined;
let run: Run;
let targets: string[];
const root = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-classic-'));
const { signal } = new AbortController();
const lastSynth = () => entry;
const call: Call = {
  signal,
  warn: (summary, detail) => warnings.push(`${summary}: ${render(detail)}`),
  fail(error) {
    throw error;
  },
  log: () => undefined,
};

beforeEach(() => {
  process.env.XDG_STATE_HOME = root;
  store = fs.mkdtempSync(path.join(root, 'store-'));
  warnings = [];
  entry = undefined;
  targets = [];
  startRun();
});
afterAll(() => fs.rmSync(root, { recursive: true }));

/** Starts a run of Terraform, whose provider and helper share a ledger. */
function startRun(): void {
  const lines: string[] = [];
  const ledger = new Ledger({ send: (line) => lines.push(line), receive: () => lines.splice(0) });
  run = new Run(() => ledger, () => ({ isDestroy: false, isRefreshOnly: false, targets }));
}

const put = (name: string, value: unknown) => fs.writeFileSync(path.join(store, name), JSON.stringify(value));
const objects = () => fs.readdirSync(store).filter((name) => name !== 'events');

function takeEvents(): string[] {
  const file = path.join(store, 'events');
  const events = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trim().split('\n') : [];
  fs.rmSync(file, { force: true });
  return events;
}

const provider = (desired: unknown) => resourceOf(classicDefinition(
  typeof desired === 'string' ? 'stateful_string' : 'stateful_map',
  { settings: {}, run, lastSynth },
));

function configure(desired: unknown, more: object = {}, variables: object = {}): Attributes {
  const unset = Object.keys(provider(desired).schema.attributes).map((name) => [name, null]);
  const environment = { STORE: store, NAME: 'thing', ...variables };
  return fromPlain({ ...Object.fromEntries(unset), ...COMMANDS, environment, desired, ...more }) as JsonObject;
}

const provision = (task: 'apply' | 'delete', state: Attributes) =>
  TASKS[task](state as JsonObject, { signal, lastSynth, log: () => undefined, run });

async function create(config: Attributes): Promise<Attributes> {
  startRun();
  const resource = provider(config.desired);
  const { planned } = await resource.plan({ prior: null, config }, call);
  const { state } = await resource.create({ planned, config }, call);
  if (config.construct) await provision('apply', state);
  return state;
}

/** Refreshes and plans, and applies what is not a replacement. `written` is the configuration before `ignore_changes`. */
async function change(before: Attributes, config: Attributes, written = config) {
  startRun();
  const resource = provider(config.desired);
  takeEvents();
  const prior = (await resource.read({ state: before }, call)).state!;
  resource.validate({ config: written });
  const { planned, replace, plannedAction = '' } = await resource.plan({ prior, config }, call);
  if (replace?.length) return { outcome: 'replace', planned };
  const { state } = await resource.update({ prior, planned, config, plannedAction }, call);
  if (config.construct) await provision('apply', state);
  return { outcome: takeEvents().join() || 'nothing', planned, state };
}

const remove = (prior: Attributes) => provider(prior.desired).delete({ prior }, call);

test.each([
  [['stateful_map.a'], 'null_resource.a'],
  [['module.m["x"].stateful_map.a["k"]', 'null_resource.a'], 'module.m["x"].null_resource.a["k"]'],
  [['stateful_map.a', 'null_resource.a'], undefined],
  [['null_resource.a', 'stateful_map.ab'], undefined],
])('under the targets %j, an update is refused if its trigger is left out', async (given, missing) => {
  const config = (size: string) => configure({ size }, { construct: 'stateful_map.a app/a', real: { size: 'small' } });
  targets = given;
  const state = await create(config('small'));
  expect((await change(state, config('small'))).planned.revision).toBe(state.revision);
  const said = await change(state, config('large')).then(({ outcome }) => outcome, (error) => error.message);
  expect(said).toEqual(missing ? expect.stringContaining(`-target='${missing}'`) : 'update');
});

describe('a change of the value', () => {
  const ZONE = { replace_on: ['zone'] };
  test.each([
    ['the real object has it already', ZONE, { zone: 'b' }, { zone: 'b' }, 'nothing'],
    ['the real object has a third value', ZONE, { zone: 'c' }, { zone: 'b' }, 'replace'],
    ['another key changes too', ZONE, { zone: 'b' }, { zone: 'b', size: '1' }, 'update'],
    ['there is no update, and the real object has it', { on_update: null }, { zone: 'b' }, { zone: 'b' }, 'nothing'],
    ['there is no update', { on_update: null }, { zone: 'a' }, { zone: 'b' }, 'replace'],
    ['the key is written as a quoted path', { replace_on: ['["zone"]'] }, { zone: 'a' }, { zone: 'b' }, 'replace'],
    ['the real object has it, in ignore_drift', { ...ZONE, ignore_drift: ['zone'] }, { zone: 'b' }, { zone: 'b' }, 'nothing'],
    ['it removes a key that read never gives', { ...ZONE, ignore_drift: ['zone'] }, {}, {}, 'replace'],
  ])('when %s', async (_, more, real, desired, outcome) => {
    const state = await create(configure({ zone: 'a' }, more));
    put('thing', real);
    expect(await change(state, configure(desired, more))).toMatchObject({ outcome });
  });

  test('of a string that has it already runs nothing, and is recorded', async () => {
    const state = await create(configure('a', { on_update: null }));
    fs.writeFileSync(path.join(store, 'thing'), 'b\n');
    expect(await change(state, configure('b', { on_update: null }))).toMatchObject({ outcome: 'nothing', state: { desired: 'b' } });
  });

  test.each([['our object', 'b', 'nothing'], ['another object', 'a', 'replace']])(
    'of a construct, when its data source has found the new value in %s',
    async (_, zone, outcome) => {
      const state = await create(configure({ zone: 'a' }, { ...ZONE, ...CONSTRUCT }));
      put('thing', { zone });
      const config = configure({ zone: 'b' }, { ...ZONE, ...CONSTRUCT, real: { zone: 'b' }, gone: false });
      expect(await change(state, config)).toMatchObject({ outcome });
    },
  );
});

describe('ignore_changes', () => {
  test('of desired creates nothing when the data source finds no object with the ignored value', async () => {
    const more = { ...CONSTRUCT, replace_on: ['zone'], gone: true };
    const state = await create(configure({ zone: 'a' }, more));
    expect(await change(state, configure({ zone: 'a' }, more), configure({ zone: 'b' }, more))).toMatchObject({ outcome: 'nothing' });
  });

  test('of all attributes does not take real and gone in state for news, and still repairs a lost object', async () => {
    const state = await create(configure({ zone: 'a' }, { ...CONSTRUCT, gone: true }));
    const written = configure({ zone: 'a' }, { ...CONSTRUCT, real: { zone: 'b' }, gone: false });
    const config = { ...written, real: state.real, gone: state.gone };
    expect(await change(state, config, written)).toMatchObject({ outcome: 'nothing' });
    fs.rmSync(path.join(store, 'thing'));
    expect(await change(state, config, written)).toMatchObject({ outcome: 'create' });
  });
});

describe('a delete', () => {
  test.each([['with read', {}], ['without read', { on_read: null }]])('spares what this run has created, %s', async (_, more) => {
    const old = await create(configure({ a: '1' }, { ...more, construct: 'stateful_map.old app/old' }));
    const renamed = await create(configure({ a: '1' }, { ...more, construct: 'stateful_map.new app/new' }));
    await provision('delete', old);
    await remove(old);
    expect([objects(), warnings]).toEqual([['thing'], [expect.stringContaining('app/old: delete was skipped')]]);
    startRun();
    await remove(renamed);
    expect(objects()).toEqual([]);
  });

  test('runs when the commands tell objects apart by their ID', async () => {
    const old = await create(configure({ a: '1' }, {}, { BY_ID: '1' }));
    const { id } = await create(configure({ a: '1' }, {}, { BY_ID: '1' }));
    await remove(old);
    expect(objects()).toEqual([`thing${String(id)}`]);
  });

  test('stops when the create of the same object has failed', async () => {
    const old = await create(configure({ a: '1' }));
    put('broken', '');
    await expect(create(configure({ a: '1' }))).rejects.toThrow('create failed');
    await expect(remove(old)).rejects.toThrow('delete was not run');
    expect(objects()).toContain('thing');
  });

  test.each([['one instance', false, []], ['each instance of forEach', true, ['delete']]])(
    'with no read, of %s at the same address whose delete has other text',
    async (_, isRepeated, events) => {
      entry = { addresses: [], settings: {}, isRepeated };
      const old = await create(configure({ a: '1' }, { ...CONSTRUCT, on_read: null }));
      await create(configure({ a: '1' }, { ...CONSTRUCT, on_read: null, on_delete: `${COMMANDS.on_delete} # other` }));
      takeEvents();
      const refusal = await remove(old).then(() => '', String);
      expect([takeEvents(), refusal]).toEqual([events, isRepeated ? '' : expect.stringContaining('may be that of another resource')]);
    },
  );

  test('gets the stored environment, and its error says how to get that of the last synth', async () => {
    const state = await create(configure({ a: '1' }, { ...CONSTRUCT, on_read: null }, { NAME: 'staging' }));
    put('prod', { a: '1' });
    entry = { addresses: [], settings: configure({ a: '1' }, { ...CONSTRUCT, on_read: null }, { NAME: 'prod' }) };
    startRun();
    await remove(state);
    expect(objects()).toEqual(['prod']);
    await expect(provision('delete', state)).rejects.toThrow("STATEFUL_USE_CURRENT_CODE='stateful_map.thing'");
  });
});

test.each([
  ['plain HCL', {}],
  ['a construct', { ...CONSTRUCT, gone: true }],
])('in %s, options that find nothing are refused', async (_, more) => {
  const state = await create(configure({ a: '1' }, more));
  await expect(change(state, configure({ a: '1' }, more, { NAME: 'other' }))).rejects.toThrow(/does not find.*-replace.*replaceOn/s);
  expect([objects(), takeEvents()]).toEqual([['thing'], []]);
});

describe('warnings', () => {
  test.each([
    [{ replace_on: ['region'] }, 1],
    [{ ignore_drift: ['nmae'] }, 1],
    [{ ignore_drift: ['name[0]'] }, 1],
    [{ replace_on: ['name'], ignore_drift: ['etag', 'name'] }, 0],
  ])('the paths in %j give %i', async (more, count) => {
    await create(configure({ name: 'a' }, more));
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('matches nothing')));
  });

  test('a misspelt path in replace_on is refused instead', async () => {
    await expect(create(configure({ name: 'a' }, { replace_on: ['nmae'] }))).rejects.toThrow(/nmae in replaceOn.*looks misspelt/);
    expect(objects()).toEqual([]);
  });

  test('in plain HCL quote no value, since any may be sensitive', async () => {
    const config = configure({ a: 'private' }, { on_update: null });
    const state = await create(config);
    put('thing', {});
    await change(state, config);
    expect(warnings).toEqual([expect.stringContaining('has drifted')]);
    expect(warnings[0]).not.toContain('private');
  });
});

test('the drift attribute has the map\'s own keys', async () => {
  const config = configure({ 'a.b c': '1' });
  const state = await create(config);
  put('thing', { 'a.b c': '2' });
  expect((await change(state, config)).planned.drift).toEqual({ 'a.b c': { real: '(sensitive value)', desired: '(sensitive value)' } });
});
