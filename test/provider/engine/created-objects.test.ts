import { setImmediate as nextTurn } from 'node:timers/promises';
import { JsonObject } from '../../../provider/core/json';
import { Settings } from '../../../provider/core/settings';
import { CreatedObjects, Made } from '../../../provider/engine/created-objects';
import { newRecord } from '../../../provider/engine/record';
import { Identity, identityOf } from '../../../provider/engine/same-object';

interface Side {
  readonly settings?: Settings;
  readonly desired?: JsonObject;
  readonly reported?: JsonObject;
  readonly place?: string;
}

const CODE: Settings = { on_create: { shell: 'make' }, on_delete: { shell: 'remove' } };
const DESIRED = { region: 'eu', size: 's' };
const DB: Side = { reported: { id: 'db' } };

let lastId = 0;

function instance(address: string, { settings, desired = DESIRED, reported = {}, place }: Side): Made & { identity: Identity } {
  const generated = `${String(++lastId).padStart(8, '0')}-0000-0000-0000-000000000000`;
  const identity = identityOf({ ...CODE, construct: `${address} app/${address}`, ...settings }, desired);
  return {
    identity: { ...identity, findPlace: place === undefined ? undefined : () => Promise.resolve(place) },
    record: newRecord(String(reported.id ?? generated), 'created', desired, reported),
    reportedId: 'id' in reported,
  };
}

/** Creates the new instance, then asks to delete the old one. */
async function deleteAfterCreate(before: Side, after: Side, address = 'new', fails = false) {
  const [objects, old, made] = [new CreatedObjects(), instance('old', before), instance(address, after)];
  await objects.create(made.identity, () => (fails ? Promise.reject(new Error('failed')) : Promise.resolve(made))).catch(() => undefined);
  const work = jest.fn(() => Promise.resolve());
  const outcome = await objects.delete(old.identity, old.record, work);
  expect(work).toHaveBeenCalledTimes(outcome === 'deleted' ? 1 : 0);
  return outcome;
}

const byRegion = (region: string, size = 's'): Side => ({ settings: { replace_on: ['region'] }, desired: { region, size } });

describe.each([['a rename', 'new'], ['a create-first replacement', 'old']])('in %s', (_, address) => {
  test.each<[string, Side, Side]>([
    ['the same ID', DB, { ...DB, desired: { size: 'l' } }],
    ['the same ID and replaceOn values', { ...DB, ...byRegion('eu') }, { ...DB, ...byRegion('eu', 'l') }],
    ['the same ID and another time-out', DB, { ...DB, settings: { timeout_seconds: 5 } }],
    ['no ID, and the same value and outputs', { reported: { url: 'a' } }, { reported: { url: 'a' } }],
    ['no ID, and the same replaceOn values', byRegion('eu'), byRegion('eu', 'l')],
    ['the same place', { place: '/a' }, { place: '/a', desired: { size: 'l' } }],
  ])('delete is skipped for %s', async (_name, before, after) => {
    expect(await deleteAfterCreate(before, after, address)).toBe('created');
  });

  test.each<[string, Side, Side]>([
    ['another ID', DB, { reported: { id: 'db2' } }],
    ['the same ID with other replaceOn values', { ...DB, ...byRegion('eu') }, { ...DB, ...byRegion('us') }],
    ['the same ID with other options', DB, { ...DB, settings: { environment: { STAGE: 'prod' } } }],
    ['no ID, and another value', {}, { desired: { size: 'l' } }],
    ['no ID, and other outputs', { reported: { url: 'a' } }, { reported: { url: 'b' } }],
    ['no ID, and another value that replaceOn does not name', { settings: { replace_on: ['x'] } }, { desired: { size: 'l' } }],
    ['another place', { place: '/a' }, { place: '/b' }],
  ])('delete runs for %s', async (_name, before, after) => {
    expect(await deleteAfterCreate(before, after, address)).toBe('deleted');
  });
});

test('other code makes another object, unless it is the same resource\'s', async () => {
  const edited = { ...DB, settings: { on_create: { shell: 'make it' } } };
  expect(await deleteAfterCreate(DB, edited, 'new')).toBe('deleted');
  expect(await deleteAfterCreate(DB, edited, 'old')).toBe('created');
});

test('in plain HCL, instances that are deleted in the same way count as one resource', async () => {
  const hcl = (settings: Settings): Side => ({ ...DB, settings: { ...settings, construct: undefined } });
  expect(await deleteAfterCreate(hcl({}), hcl({ on_create: { shell: 'make it' } }))).toBe('created');
  expect(await deleteAfterCreate(hcl({}), hcl({ on_delete: { shell: 'remove another' } }))).toBe('deleted');
});

test('a failed create holds back only the delete of an object with the same value', async () => {
  expect(await deleteAfterCreate(DB, {}, 'new', true)).toBe('create-failed');
  expect(await deleteAfterCreate(DB, { desired: { size: 'l' } }, 'new', true)).toBe('deleted');
});

test('a create learns that it has made an object whose delete has failed', async () => {
  const [objects, old] = [new CreatedObjects(), instance('old', DB)];
  const isStillToBeDeleted = (side: Side) => {
    const made = instance('new', side);
    return objects.isStillToBeDeleted(made.identity, made);
  };
  expect(await isStillToBeDeleted(DB)).toBe(false);
  await expect(objects.delete(old.identity, old.record, () => Promise.reject(new Error('refused')))).rejects.toThrow('refused');
  expect(await isStillToBeDeleted(DB)).toBe(true);
  expect(await isStillToBeDeleted({ reported: { id: 'db2' } })).toBe(false);
  expect(await isStillToBeDeleted({ ...DB, settings: { environment: { STAGE: 'prod' } } })).toBe(false);
});

describe('operations that start together', () => {
  async function eventsOf(order: ('create' | 'delete')[], before: Side, after: Side): Promise<string> {
    const [objects, old, made] = [new CreatedObjects(), instance('old', before), instance('new', after)];
    const events: string[] = [];
    const work = async (name: string) => {
      events.push(`(${name}`);
      await nextTurn();
      events.push(')');
    };
    await Promise.all(order.map((name) => (name === 'create'
      ? objects.create(made.identity, () => work(name).then(() => made))
      : objects.delete(old.identity, old.record, () => work(name)))));
    return events.join('');
  }

  test('never overlap for the same object', async () => {
    expect(await eventsOf(['create', 'delete'], DB, DB)).toBe('(create)');
    expect(await eventsOf(['delete', 'create'], DB, DB)).toBe('(delete)(create)');
    expect(await eventsOf(['delete', 'create'], DB, { ...DB, desired: { size: 'l' } })).toBe('(delete)(create)');
  });

  test('overlap when they cannot be for the same object, or are of one kind', async () => {
    expect(await eventsOf(['create', 'delete'], byRegion('eu'), byRegion('us'))).toBe('(create(delete))');
    expect(await eventsOf(['create', 'delete'], {}, { desired: { size: 'l' } })).toBe('(create(delete))');
    expect(await eventsOf(['create', 'create'], DB, DB)).toBe('(create(create))');
    expect(await eventsOf(['delete', 'delete'], DB, DB)).toBe('(delete(delete))');
  });
});
