import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { Json } from '../../../provider/core/json';
import { MANIFEST_FILE, TOKEN_PLACEHOLDER as TOKEN } from '../../../provider/core/manifest';
import { Settings } from '../../../provider/core/settings';
import { lastSynthOnDisk, matchesLiteral, settingsForState } from '../../../provider/engine/last-synth';

const APPLIED = { name: 'old' };
const STORED: Settings = {
  construct: 'stateful_object.a["a] b"] app/a',
  on_create: { shell: 'make' },
  on_delete: { shell: 'broken' },
  environment: { HOST: 'applied', ZONE: 'old' },
};

/** The last synth has mended the delete, and has these other changes. */
function chosen(changes: Settings = {}, desired: Json = APPLIED, stored = STORED) {
  const settings = { ...STORED, on_delete: { shell: 'mended' }, ...changes };
  const entry = { addresses: ['stateful_object.a'], settings, desired: JSON.stringify(desired) };
  return settingsForState(stored, APPLIED, (address) => (entry.addresses.includes(address) ? entry : undefined)).settings;
}

test('gives the last synth\'s text, with tokens as they were last applied', () => {
  expect(chosen({ environment: { HOST: TOKEN, ZONE: 'old' } }, { name: TOKEN }))
    .toMatchObject({ on_delete: { shell: 'mended' }, environment: STORED.environment });
});

test.each<[string, Settings, Json]>([
  ['an option', { environment: { HOST: TOKEN, ZONE: 'new' } }, APPLIED],
  ['the text of create', { on_create: { shell: 'make prod' } }, APPLIED],
  ['the text of update', { on_update: { shell: 'change prod' } }, APPLIED],
  ['the value', {}, { name: 'new' }],
  ['a token that state has no value for', { environment: { ...STORED.environment, ADDED: TOKEN } }, APPLIED],
])('gives the stored text and options when the last synth differs in %s', (_, changes, desired) => {
  const { on_delete: remove, environment } = chosen(changes, desired);
  expect([remove?.shell, environment]).toEqual(['broken', STORED.environment]);
});

test('gives the stored settings once the construct has left the stack, and for plain HCL', () => {
  for (const construct of ['stateful_object.removed app/removed', undefined]) {
    expect(chosen({}, APPLIED, { ...STORED, construct })).toEqual({ ...STORED, construct });
  }
});

test.each([
  [['del', TOKEN], ['del', 'applied']],
  [['rm', '-f', TOKEN], ['rm', 'applied']],
  [[TOKEN, 'rm'], ['rm', 'applied']],
])('a token in %j is filled only if it has kept its position', (exec, expected) => {
  expect(chosen({ on_delete: { exec } }, APPLIED, { ...STORED, on_delete: { exec: ['rm', 'applied'] } }).on_delete?.exec).toEqual(expected);
});

test.each<[Json, Json, boolean, boolean]>([
  [{ a: [TOKEN, 'x'] }, { a: [{ b: '1' }, 'x'] }, true, true],
  [{ a: [TOKEN] }, { a: ['1', '2'] }, false, false],
  [{ a: '1' }, { a: '1', b: '2' }, false, true],
  [{ a: '1', b: '2' }, { a: '1' }, false, false],
  [{ a: null }, {}, true, true],
])('the literal %j against the applied %j', (literal, applied, whole, partial) => {
  const entry = { addresses: [], desired: JSON.stringify(literal) };
  expect([false, true].map((isPartial) => matchesLiteral(entry, () => applied, isPartial))).toEqual([whole, partial]);
});

test('an entry with no value matches none', () => expect(matchesLiteral({ addresses: [] }, () => null)).toBe(false));

test('the manifest on disk has an entry under each of its addresses', () => {
  const [start, directory] = [process.cwd(), fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-last-synth-'))];
  const entry = { addresses: ['now', 'before'], settings: {} };
  process.chdir(directory);
  try {
    fs.mkdirSync(path.dirname(MANIFEST_FILE));
    fs.writeFileSync(MANIFEST_FILE, JSON.stringify([entry]));
    expect(['now', 'before', 'other'].map(lastSynthOnDisk)).toEqual([entry, entry, undefined]);
  } finally {
    process.chdir(start);
    fs.rmSync(directory, { recursive: true });
  }
});
