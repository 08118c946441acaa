import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { JsonObject } from '../../../provider/core/json';
import { Settings } from '../../../provider/core/settings';
import { CreatedObjects } from '../../../provider/engine/created-objects';
import { Creation } from '../../../provider/engine/creator';
import { OBJECT } from '../../../provider/engine/kinds';
import { CreateLog, digestOfId } from '../../../provider/engine/recovery/create-log';
import { LocalState } from '../../../provider/engine/recovery/local-state';
import { MAX_AGE_MS } from '../../../provider/engine/recovery/record-file';
import { findTerraformRun } from '../../../provider/engine/recovery/terraform-run';
import { GONE, Handler, HandlerError } from '../../../provider/handlers/handler';
import { Recovery } from '../../../provider/sdk/recovery';
import { openReconciler } from '../../../provider/sdk/runner';

const TYPE = 'stateful_object';
const SETTINGS: Settings = { construct: 'stateful_object.a app/a', replace_on: ['zone'] };
const VALUE = { zone: 'eu', size: 'small' };

let root: string;
let objects: Map<string, JsonObject>;
let keys: (string | undefined)[];
let running: Set<string>;
let runs = 0;

beforeEach(() => {
  root = fs.mkdtempSync(path.join(os.tmpdir(), 'recovery-'));
  [objects, keys, running] = [new Map(), [], new Set()];
});
afterEach(() => fs.rmSync(root, { recursive: true }));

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
}

/** A Terraform and its provider. */
function start(backend: 'local' | 'remote' = 'remote') {
  const name = String(++runs);
  running.add(name);
  const localState = backend === 'local' ? new LocalState(path.join(root, 'tfstate')) : undefined;
  const directory = path.join(root, 'creates', 'state');
  const createLog = new CreateLog(() => ({ directory, terraform: name, provider: name, localState, isRunning: (pid) => running.has(pid) }));
  const warnings: string[] = [];
  const warn = (summary: string, detail: string) => void warnings.push(`${summary}: ${detail}`);
  const call = { signal: new AbortController().signal, warn, fail: jest.fn(), log: jest.fn() };

  const create = ({ desired = VALUE, settings = SETTINGS, hangs, fails, secret, findByKey }: Options = {}) =>
    new Promise<string | undefined>((resolve, reject) => {
      const handler: Handler = {
        can: (event) => ['create', 'read', 'update'].includes(event),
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
      const context = { settings: {}, createdObjects: new CreatedObjects(), createLog, handlerFor: () => handler };
      const recovery = new Recovery({ type: TYPE, settingsOf: () => settings, keySearch: () => findByKey }, context);
      openReconciler({ settings, kind: OBJECT, typeName: TYPE }, context, call)
        .then((reconciler) => reconciler.create({ desired, ...recovery.forCreate({}, { desired }, reconciler.lifecycle, call) }))
        .then(({ id }) => resolve(id), reject);
    });
  return { create, createLog, warnings, kill: () => running.delete(name) };
}

async function killedAfter(options: Options = {}, backend: 'local' | 'remote' = 'remote', closes = false): Promise<void> {
  const run = start(backend);
  await run.create(options);
  if (closes) run.createLog.close();
  run.kill();
}

describe('after a kill', () => {
  test('an ID that was reported while create still ran is adopted, and the object gets the edited value', async () => {
    await killedAfter({ hangs: 'after its ID' });
    expect(await start().create({ desired: { ...VALUE, size: 'large' } })).toBe('id1');
    expect([...objects]).toEqual([['id1', { ...VALUE, size: 'large' }]]);
  });

  test('equal instances in two providers claim one record each', async () => {
    const killed = start();
    await Promise.all([1, 2].map(() => killed.create({ settings: {} })));
    killed.kill();
    const next = [start(), start(), start()];
    next.forEach(({ createLog }) => createLog.open());
    expect((await Promise.all(next.map((run) => run.create({ settings: {} })))).sort()).toEqual(['id1', 'id2', 'id3']);
  });

  test.each<[string, Options]>([
    ['a replaceOn value', { desired: { ...VALUE, zone: 'us' } }],
    ['the environment', { settings: { ...SETTINGS, environment: { STAGE: 'prod' } } }],
    ['the instance', { settings: { ...SETTINGS, construct: 'stateful_object.b app/b' } }],
  ])('a change of %s gives a new object, and a warning that names the old one', async (_what, options) => {
    await killedAfter();
    const run = start();
    expect(await run.create(options)).toBe('id2');
    expect(run.warnings).toEqual([expect.stringContaining('made "id1"')]);
  });

  test('without an ID, create runs again with the same key, and warns', async () => {
    await killedAfter({ hangs: 'before its ID' });
    const run = start();
    await run.create();
    expect(keys).toEqual([expect.stringMatching(/^[\da-f-]{36}$/), keys[0]]);
    expect(run.warnings).toEqual([expect.stringContaining('may exist')]);
  });

  test.each([['small', 'id1'], ['huge', 'id2']])('the keys find an object that is %s, and the resource gets %s', async (size, id) => {
    await killedAfter({ hangs: 'before its ID' });
    objects.set('id1', { ...VALUE, size });
    expect(await start().create({ findByKey: async () => 'id1' })).toBe(id);
  });

  test('an object that is gone is created with a new key', async () => {
    await killedAfter();
    objects.clear();
    expect(await start().create()).toBe('id2');
    expect(keys[1]).not.toBe(keys[0]);
  });

  test('a read that fails creates nothing, and keeps the record', async () => {
    await killedAfter();
    await expect(killedAfter({ fails: 'read' }, 'remote', true)).rejects.toThrow('cannot look for the object');
    running.clear();
    expect(await start().create()).toBe('id1');
  });

  test('the record holds neither a value nor an ID with a secret, which the keys can still find', async () => {
    const secret = 'hunter2-hunter2-';
    await killedAfter({ secret });
    expect(fs.readFileSync(records()[0], 'utf8')).not.toMatch(/hunter2|small/);
    expect(await start().create({ secret, findByKey: async () => `${secret}1` })).toBe(`${secret}1`);
  });

  test('between the close of the provider and the write of local state, the object is adopted', async () => {
    writeState(4);
    await killedAfter({}, 'local', true);
    expect(await start('local').create()).toBe('id1');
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
    ['when it is too old', () => killedAfter({}, 'local').then(() => fs.utimesSync(records()[0], 0, (Date.now() - MAX_AGE_MS) / 1000 - 1))],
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
    expect(start('local').createLog.hasRecords()).toBe(isLeft);
  });

  test('after a run with a remote backend has closed the provider', async () => {
    await killedAfter({}, 'remote', true);
    const run = start();
    expect(await run.create()).toBe('id2');
    expect(run.warnings).toEqual([expect.stringContaining('removed on purpose')]);
  });

  test('after a create that has failed with no ID', async () => {
    await expect(start().create({ fails: 'create' })).rejects.toThrow('create failed');
    expect(records()).toEqual([]);
  });
});

test('where records cannot be written, creates run, with one warning', async () => {
  fs.writeFileSync(path.join(root, 'creates'), '');
  const run = start();
  expect([await run.create(), await run.create()]).toEqual(['id1', 'id2']);
  expect(run.warnings).toEqual([expect.stringContaining('cannot be recorded')]);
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
  jest.restoreAllMocks();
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
