import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { JsonObject } from '../../../provider/core/json';
import { Settings } from '../../../provider/settings/settings';
import { Run } from '../../../provider/engine/ownership/run';
import { Creation } from '../../../provider/engine/creator';
import { OBJECT } from '../../../provider/engine/kinds';
import { CreateLog, digestOfId } from '../../../provider/engine/recovery/create-log';
import { LocalState } from '../../../provider/engine/recovery/local-state';
import { MAX_AGE_MS, EntryFile } from '../../../provider/engine/recovery/entry-file';
import { findTerraformRun, TerraformRun } from '../../../provider/engine/recovery/terraform-run';
import { GONE, Handler, HandlerError } from '../../../provider/handlers/handler';
import { Recovery } from '../../../provider/resources/recovery';
import { openReconciler } from '../../../provider/resources/runner';

const TYPE = 'stateful_object';
const SETTINGS: Settings = { construct: 'stateful_object.a app/a', replace_on: ['zone'] };
const VALUE = { zone: 'eu', size: 'small' };

let root: string;
let objects: Map<string, JsonObject>;
let keys: (string | undefined)[];
let running: Set<string>;
let runs = 0;
let terraform: Partial<TerraformRun>;

beforeEach(() => {
  root = fs.mkdtempSync(path.join(os.tmpdir(), 'recovery-'));
  [objects, keys, running, terraform] = [new Map(), [], new Set(), {}];
});
afterEach(() => {
  jest.restoreAllMocks();
  fs.rmSync(root, { recursive: true });
});

const records = () => fs.readdirSync(path.join(root, 'creates', 'state')).map((name) => path.join(root, 'creates', 'state', name));

function writeState(serial: number, lineage = 'one', file = 'tfstate', resources: object[] = []): void {
  fs.writeFileSync(path.join(root, file), JSON.stringify({ serial, lineage, resources }));
}

interface Options {
  readonly desired?: JsonObject;
  readonly settings?: Settings;
  /** Create never returns. */
  readonly hangs?: 'before its ID' | 'after its ID';
  readonly fails?: 'create' | 'read' | 'update';
  readonly secret?: string;
  readonly findByKey?: Creation['findByKey'];
  readonly without?: 'read' | 'update';
}

/** A Terraform and its provider. */
function start(backend: 'local' | 'remote' = 'remote') {
  const name = String(++runs);
  running.add(name);
  const localState = backend === 'local' ? new LocalState(path.join(root, 'tfstate')) : undefined;
  const directory = path.join(root, 'creates', 'state');
  const createLog = new CreateLog(() =>
    ({ directory, terraform: name, provider: name, localState, isRunning: (pid) => running.has(pid), ...terraform }));
  const warnings: string[] = [];
  const warn = (summary: string, detail: string) => void warnings.push(`${summary}: ${detail}`);
  const call = { signal: new AbortController().signal, warn, fail: jest.fn(), log: jest.fn() };

  const create = ({ desired = VALUE, settings = SETTINGS, hangs, fails, secret, findByKey, without }: Options = {}) =>
    new Promise<string | undefined>((resolve, reject) => {
      const handler: Handler = {
        can: (event) => ['create', 'read', 'update'].includes(event) && event !== without,
        retries: () => 0,
        async call(event, request, attempt) {
          if (secret) attempt.redactor.add(secret);
          if (event === fails) throw new HandlerError('It broke', { fix: '' });
          if (event === 'read') return objects.get(request.id ?? 'existing') ?? GONE;
          const id = request.id ?? `${secret ?? 'id'}${keys.push(request.idempotencyKey)}`;
          objects.set(id, request.desired as JsonObject);
          if (hangs === 'after its ID') attempt.reportId?.(id);
          return hangs ? new Promise(() => resolve(undefined)) : { id };
        },
      };
      const context = { settings: {}, run: Run.alone(), createLog, handlerFor: () => handler };
      const recovery = new Recovery({ type: TYPE, settingsOf: () => settings, keySearch: () => findByKey, hasKey: () => true }, context);
      openReconciler({ settings, kind: OBJECT, typeName: TYPE }, context, call)
        .then((reconciler) => reconciler.create({ desired, ...recovery.forCreate({}, { desired }, reconciler.lifecycle, call) }))
        .then(({ id }) => resolve(id), reject);
    });
  const plan = ({ desired = VALUE, settings = SETTINGS }: Options = {}) => {
    const context = { settings: {}, run: Run.alone(), createLog };
    new Recovery({ type: TYPE, settingsOf: () => settings }, context).planCreate({}, {}, () => ({ desired }));
  };
  return { create, plan, createLog, warnings, kill: () => running.delete(name) };
}

async function killedAfter(options: Options = {}, backend: 'local' | 'remote' = 'remote', closes = false): Promise<void> {
  const run = start(backend);
  await run.create(options);
  if (closes) run.createLog.close();
  run.kill();
}

/** The create is refused and changes nothing, as often as it is tried. Once the file that it names is removed, it makes a new object. */
async function expectStop(cause: string, options: Options = {}, backend: 'local' | 'remote' = 'remote'): Promise<void> {
  const before = new Map(objects);
  const refusal = async () => {
    const run = start(backend);
    return run.create(options).catch((error) => error.message).finally(run.kill);
  };
  const message = await refusal();
  expect(message).toContain(cause);
  expect(await refusal()).toBe(message);
  expect(objects).toEqual(before);
  fs.rmSync(/^ +(\/.*)$/m.exec(message)![1]);
  expect(await start(backend).create(options)).toContain('2');
}

describe('after a kill', () => {
  test('an ID that was reported while create still ran is adopted, and the object gets the edited value', async () => {
    await killedAfter({ hangs: 'after its ID' });
    expect(await start().create({ desired: { ...VALUE, size: 'large' } })).toBe('id1');
    expect([...objects]).toEqual([['id1', { ...VALUE, size: 'large' }]]);
  });

  test('equal instances in two providers claim one record each', async () => {
    const killed = start('local');
    await Promise.all([1, 2].map(() => killed.create({ settings: {} })));
    killed.kill();
    const next = [start('local'), start('local'), start('local')];
    next.forEach((run) => run.plan({ settings: {} }));
    expect((await Promise.all(next.map((run) => run.create({ settings: {} })))).sort()).toEqual(['id1', 'id2', 'id3']);
  });

  test('an edit that adds a key still lets the object be adopted', async () => {
    await killedAfter();
    expect(await start().create({ desired: { ...VALUE, team: 'a' } })).toBe('id1');
  });

  test.each<[string, Options, string]>([
    ['a replaceOn value has changed', { desired: { ...VALUE, zone: 'us' } }, 'no update can make'],
    ['the value has changed, and there is no update', { desired: { ...VALUE, size: 'large' }, without: 'update' }, 'no update can make'],
    ['the options have changed', { settings: { ...SETTINGS, environment: { STAGE: 'prod' } } }, 'another place'],
    ['the construct has been renamed', { settings: { ...SETTINGS, construct: 'stateful_object.b app/b' } }, 'renamed or edited'],
    ['there is no read', { without: 'read' }, 'no read'],
  ])('create stops, and gives the ID, if %s', async (_what, options, cause) => {
    await killedAfter();
    await expect(start().create(options)).rejects.toThrow('"id1"');
    running.clear();
    await expectStop(cause, options);
  });

  test.each([['small', 'huge'], ['large', 'huge'], ['large', 'large']])(
    'with the size %s desired, an object that reads as %s is not the one that was sent as small',
    async (size, real) => {
      await killedAfter();
      objects.set('id1', { ...VALUE, size: real });
      await expectStop('the value that create was sent', { desired: { ...VALUE, size } });
    },
  );

  test.each([['an equal object', true], ['no object', false]])('other variables, a remote state and %s stop', async (_what, exists) => {
    terraform = { environment: 'staging' };
    await killedAfter();
    if (!exists) objects.clear();
    terraform = { environment: 'prod' };
    await expectStop('other environment variables');
  });

  test('a local state is the same state whatever the variables are', async () => {
    terraform = { environment: 'one' };
    await killedAfter({}, 'local');
    terraform = { environment: 'two' };
    expect(await start('local').create()).toBe('id1');
  });

  test('an object with the same ID in another remote state does not dismiss the record', async () => {
    terraform = { environment: 'staging' };
    await killedAfter();
    terraform = { environment: 'prod' };
    const { entry } = EntryFile.readAll(path.dirname(records()[0]))[0];
    start().createLog.sawInState(TYPE, 'id1', () => ({ ...entry, desired: 'other' }));
    expect(records()).toHaveLength(1);
  });

  describe('an instance without an address of its own', () => {
    const plain = { settings: {} };

    test('stops with a remote state', async () => {
      await killedAfter(plain);
      await expectStop('Another instance', plain);
    });

    test('stops if an override has given its construct a count', async () => {
      terraform = { sharesAddress: () => true };
      await killedAfter();
      await expectStop('Another instance');
    });

    test.each([
      ['is encrypted', { encrypted_data: 'abc' }],
      ['has the ID with another value', {
        resources: [{ mode: 'managed', type: TYPE, instances: [{ attributes: { id: 'id1', hash: 'a' } }] }],
      }],
    ])('stops with a local state that %s', async (_what, content) => {
      writeState(4);
      await killedAfter(plain, 'local');
      fs.writeFileSync(path.join(root, 'tfstate'), JSON.stringify({ serial: 5, lineage: 'one', ...content }));
      await expectStop('Another instance', plain, 'local');
    });

    test('stops after an edit', async () => {
      await killedAfter(plain, 'local');
      await expectStop('renamed or edited', { ...plain, desired: { ...VALUE, size: 'large' } }, 'local');
    });

    test('adopts the object that has its keys', async () => {
      await killedAfter(plain);
      expect(await start().create({ ...plain, findByKey: async () => 'id1' })).toBe('id1');
    });
  });

  test('another resource is created while the plan has the resource of the record, and only then', async () => {
    const other = { settings: { ...SETTINGS, construct: 'stateful_object.b app/b' } };
    await killedAfter();
    start().plan();
    terraform = { appliesSavedPlan: true };
    expect(await start().create(other)).toBe('id2');
    terraform = {};
    await expect(start().create(other)).rejects.toThrow('renamed or edited');
  });

  test('without an ID, create stops', async () => {
    await killedAfter({ hangs: 'before its ID' });
    await expectStop('had not reported an ID');
    expect(keys[1]).not.toBe(keys[0]);
  });

  test('without an ID, create is repeated with the same key on request, unless the value has changed', async () => {
    jest.replaceProperty(process, 'env', { ...process.env, STATEFUL_REPEAT_CREATE: '1' });
    await killedAfter({ hangs: 'before its ID' });
    await expect(start().create({ desired: { ...VALUE, size: 'large' } })).rejects.toThrow('had not reported an ID');
    await start().create();
    expect(keys).toEqual([expect.stringMatching(/^[\da-f-]{36}$/), keys[0]]);
  });

  test.each([['id1', 'id1'], [undefined, 'id2']])('without an ID, when the keys find %s, the resource gets %s', async (found, id) => {
    await killedAfter({ hangs: 'before its ID' });
    expect(await start().create({ findByKey: async () => found })).toBe(id);
  });

  test('without an ID, an object that has the keys and another value stops the create', async () => {
    await killedAfter({ hangs: 'before its ID' });
    objects.set('id1', { ...VALUE, size: 'huge' });
    await expectStop('may be somebody else\'s', { findByKey: async () => 'id1' });
  });

  test('an ID that holds a secret stops the create', async () => {
    await killedAfter({ secret: 'hunter-hunter-' });
    await expectStop('holds a secret');
  });

  test('a destroy is refused with one error for all records, however old', async () => {
    const killed = start();
    await Promise.all([1, 2].map(() => killed.create({ settings: {} })));
    killed.kill();
    records().forEach((file) => fs.utimesSync(file, 0, (Date.now() - MAX_AGE_MS) / 1000 - 1));
    terraform = { isDestroy: true };
    expect(() => start().createLog.refuseDestroy()).toThrow(/"id1"[^]*"id2"|"id2"[^]*"id1"/);
    fs.rmSync(path.dirname(records()[0]), { recursive: true });
    expect(() => start().createLog.refuseDestroy()).not.toThrow();
  });

  test('an object that is gone is created with a new key', async () => {
    await killedAfter();
    objects.clear();
    expect(await start().create()).toBe('id2');
    expect(keys[1]).not.toBe(keys[0]);
  });

  test('a read that fails creates nothing, and keeps the record', async () => {
    await killedAfter();
    await expect(killedAfter({ fails: 'read' }, 'remote', true)).rejects.toThrow('The search for the object has failed');
    running.clear();
    expect(await start().create()).toBe('id1');
  });

  test('the record holds neither a value nor an ID with a secret, which the keys can still find', async () => {
    const secret = 'hunter2-hunter2-';
    await killedAfter({ secret });
    expect(fs.readFileSync(records()[0], 'utf8')).not.toMatch(/hunter2|small/);
    const run = start();
    expect(await run.create({ secret, findByKey: async () => `${secret}1` })).toBe(`${secret}1`);
    expect(run.warnings).toEqual([expect.not.stringContaining(secret)]);
  });

  test('between the close of the provider and the write of local state, the object is adopted', async () => {
    writeState(4);
    await killedAfter({}, 'local', true);
    expect(await start('local').create()).toBe('id1');
  });
});

describe('with a state file that Terraform has emptied', () => {
  const plain = { settings: {} };
  const stateFile = () => path.join(root, 'tfstate');

  /** The killed apply was the first, so only the plan can tell the next one that the file has had content. */
  async function applyDuringWrite(resources: object[]): Promise<string | undefined> {
    await killedAfter(plain, 'local');
    writeState(5, 'one', 'tfstate', resources);
    start('local').plan(plain);
    terraform = { appliesSavedPlan: true };
    const content = fs.readFileSync(stateFile(), 'utf8');
    fs.truncateSync(stateFile());
    const writer = spawn('sh', ['-c', 'sleep 0.2; printf %s "$1" > "$0"', stateFile(), content]);
    const exit = once(writer, 'exit');
    return start('local').create(plain).finally(() => exit);
  }

  test('to write it again, the object is adopted', async () => {
    expect(await applyDuringWrite([])).toBe('id1');
  });

  test('to write it again, another instance with the ID still stops the create', async () => {
    const other = { mode: 'managed', type: TYPE, instances: [{ attributes: { id: 'id1', hash: 'a' } }] };
    await expect(applyDuringWrite([other])).rejects.toThrow('Another instance');
  });

  test.each([
    ['that was open', 4, false],
    ['that was closed', 4, true],
    ['that was closed in the first apply', undefined, true],
  ])('and not written again, a record %s stops a create and a destroy', async (_which, serial, closes) => {
    if (serial) writeState(serial);
    const killed = start('local');
    await killed.create(plain);
    writeState(5);
    if (closes) killed.createLog.close();
    killed.kill();
    fs.truncateSync(stateFile());
    fs.utimesSync(stateFile(), 1, 1);
    expect(() => start('local').plan(plain)).toThrow('The state file is empty');
    terraform = { isDestroy: true };
    expect(() => start('local').createLog.refuseDestroy()).toThrow('The state file is empty');

    terraform = {};
    writeState(4);
    expect(await start('local').create(plain)).toBe('id1');
  });
});

describe('a record is not used', () => {
  test.each<[string, () => Promise<unknown>]>([
    ['while its Terraform runs', () => start('local').create()],
    ['once its ID has been seen in state', () => killedAfter({}, 'local').then(() => start().createLog.sawInState(TYPE, 'id1'))],
    ['once state has been written after its run', () => killedAfter({}, 'local', true).then(() => writeState(5))],
    ['by a state of another lineage', () => killedAfter({}, 'local').then(() => writeState(4, 'two'))],
    ['after the state file has been removed', () => killedAfter({}, 'local', true).then(() => fs.rmSync(path.join(root, 'tfstate')))],
    ['when the backup of a state command has its object', async () => {
      await killedAfter({}, 'local');
      const { value: hash } = JSON.parse(fs.readFileSync(records()[0], 'utf8').split('\n')[0]);
      writeState(5, 'one', 'tfstate.17.backup', [{ mode: 'managed', type: TYPE, instances: [{ attributes: { id: 'id1', hash } }] }]);
      fs.utimesSync(path.join(root, 'tfstate.17.backup'), new Date(), new Date(Date.now() + 1000));
    }],
  ])('%s', async (_when, prepare) => {
    writeState(4);
    await prepare();
    expect(await start('local').create()).toBe('id2');
  });

  test.each([['escaped:e%CC%81', false], ['escaped:other', true]])('when state has its ID escaped (%s)', async (id, isLeft) => {
    writeState(4);
    await killedAfter({}, 'local');
    const { value: hash } = JSON.parse(fs.readFileSync(records()[0], 'utf8').split('\n')[0]);
    fs.appendFileSync(records()[0], `\n${JSON.stringify({ id: 'e\u0301', idDigest: digestOfId('e\u0301') })}`);
    writeState(5, 'one', 'tfstate', [{ mode: 'managed', type: TYPE, instances: [{ attributes: { id, hash } }] }]);
    expect(start('local').createLog.hasEntries()).toBe(isLeft);
  });

  test('after a run with a remote backend has closed the provider', async () => {
    await killedAfter({}, 'remote', true);
    const run = start();
    expect(await run.create()).toBe('id2');
    expect(run.warnings).toEqual([expect.stringContaining('on purpose')]);
  });

  test('after a create that has failed with no ID', async () => {
    await expect(start().create({ fails: 'create' })).rejects.toThrow('create failed');
    expect(records()).toEqual([]);
  });
});

test('where records cannot be written, nothing is created', async () => {
  fs.writeFileSync(path.join(root, 'creates'), '');
  await expect(start().create()).rejects.toThrow('cannot be recorded');
  expect(objects.size).toBe(0);
});

test('every variable counts for the environment, but for those of a terminal or of the plugin protocol', () => {
  jest.replaceProperty(process, 'env', { ...process.env, XDG_STATE_HOME: root });
  const digestOf = (env = {}) => findTerraformRun(env, root, ['apply'])?.environment;
  expect(digestOf({ SHLVL: '2', TERM: 'xterm', PLUGIN_CLIENT_CERT: 'a', TF_LOG: 'debug', STATEFUL_REPEAT_CREATE: '1' })).toBe(digestOf());
  expect(new Set([{}, { PGPORT: '1' }, { PGPORT: '2' }, { AWS_PROFILE: 'prod' }].map(digestOf)).size).toBe(4);
});

test('an address names one instance only if the stack has its block, with a key for any count', () => {
  jest.replaceProperty(process, 'env', { ...process.env, XDG_STATE_HOME: root });
  fs.mkdirSync(path.join(root, '.stateful'), { recursive: true });
  fs.writeFileSync(path.join(root, '.stateful/repeated.json'), JSON.stringify({ 't.one': false, 't.many': true, 't.each': true }));
  const isShared = (address: string) => findTerraformRun({}, root, ['apply'])?.sharesAddress?.(`${address} app/a`);
  expect(['t.one', 't.many[1]', 't.many', 't.each', 't.missing'].filter(isShared)).toEqual(['t.many', 't.each', 't.missing']);
});

test('each workspace, data directory, backend and state file has records of its own, and terraform test has none', () => {
  jest.replaceProperty(process, 'env', { ...process.env, XDG_STATE_HOME: root });
  const directoryOf = (env = {}, words = ['apply']) => findTerraformRun(env, root, words)?.directory;
  const withFile = (name: string, content: string) => {
    fs.mkdirSync(path.join(root, '.terraform'), { recursive: true });
    fs.writeFileSync(path.join(root, '.terraform', name), content);
    return directoryOf();
  };
  expect(directoryOf({}, ['plan', '-out=x'])).toBe(directoryOf());
  expect(directoryOf({}, ['test'])).toBeUndefined();
  const all = [
    directoryOf(), directoryOf({ TF_WORKSPACE: 'a' }), directoryOf({ TF_DATA_DIR: 'b' }), directoryOf({}, ['apply', '-state=c']),
    withFile('environment', 'd'),
    ...['e', 'f'].map((key) => withFile('terraform.tfstate', JSON.stringify({ backend: { type: 's3', config: { key } } }))),
  ];
  expect(new Set(all).size).toBe(all.length);
});

describe('adoptExisting', () => {
  const settings = { ...SETTINGS, adopt_existing: true };

  test('creates an object that does not exist', async () => {
    expect(await start().create({ settings })).toBe('id1');
  });

  test.each<[string, JsonObject, Options['fails']]>([
    ['differs in a replaceOn value', { zone: 'us' }, undefined],
    ['fails to update', { size: 'huge' }, 'update'],
  ])('keeps an object that %s out of state, where it would be deleted', async (_what, other, fails) => {
    objects.set('existing', { ...VALUE, ...other, id: 'existing' });
    await expect(start().create({ settings, fails })).rejects.toThrow('"existing" was not adopted');
    expect([...objects.values()]).toEqual([{ ...VALUE, ...other, id: 'existing' }]);
  });
});
