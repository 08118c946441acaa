import { gunzipSync } from 'node:zlib';
import { addressOf, having, membersOf, recording, Stage } from './recorder';
import { CONSTRUCTS } from '../../fixtures/release-0.2.0/constructs';
import { HCL } from '../../fixtures/release-0.2.0/hcl';
import type { Configuration } from '../../fixtures/release-0.2.0/kinds';

/* These tests show that the recordings hold each format, so that state.test.ts cannot pass without opening it. */

const STAGES: Stage[] = ['applied', 'unsettled'];
const DIGEST = expect.stringMatching(/^[\da-f]{16,64}$/);

/** An object's instance in state, with its `memo` and its private state parsed. */
async function stored(configuration: Configuration, name: string) {
  for (const stage of STAGES) {
    const member = membersOf(configuration, stage).find((each) => each.name === name);
    if (!member) continue;
    const { state } = await recording(configuration, stage);
    const resource = state.resources.find(({ type, name }) => `${addressOf(configuration, member)}[`.includes(`${type}.${name}[`));
    const instance = resource!.instances[0] as { attributes: Record<string, unknown>; private?: string };
    const privateState = Buffer.from(instance.private ?? '', 'base64').toString();
    return { ...instance, memo: JSON.parse(String(instance.attributes.memo ?? null)), private: JSON.parse(privateState || 'null') };
  }
  throw new Error(`The configuration ${configuration.name} has no object ${name}.`);
}

describe.each([CONSTRUCTS, HCL])('the recordings of $name', (configuration) => {
  const common = {
    adopting_adopted: { memo: { wasImported: true } },
    renamed_updated: { attributes: { id: 'id-renamed_updated@earlier' }, memo: { id: 'id-renamed_updated@first' } },
    renamed_failed_update: { memo: { pendingId: 'id-renamed_failed_update@second', job: { failed: true } } },
    typed_applied: {
      identity: { id: 'id-typed_applied' },
      identity_schema_version: 0,
      memo: {
        version: 2,
        replacing: ['name'],
        layout: DIGEST,
        creation: DIGEST,
        settings: { environment: { REGION: 'north' } },
        learned: { colour: ['hash', 'case'] },
      },
    },
    typed_adopted: { memo: { wasImported: true } },
    typed_imported: { memo: { imported: true } },
  };
  const ofConstructs = {
    accented_applied: { attributes: { id: 'id-accented_applied@\u00e9' }, memo: { id: 'id-accented_applied@e\u0301' } },
    accented_tainted: { status: 'tainted', memo: { id: 'id-accented_tainted@e\u0301' } },
    stable_updated: { attributes: { stable_outputs: ['homePath'] }, memo: { outputs: { wasUpdated: true } } },
    trigger_value_applied: { attributes: { triggers: { value: 'first' } } },
    trigger_file_applied: { memo: { triggerFiles: { 'watched/value.txt': DIGEST } } },
    zoned_unrepairable: { memo: { learned: { zone: ['fixed'] } } },
    typed_renamed_updated: { memo: { id: 'id-typed_renamed_updated@first' } },
    typed_renamed_failed_update: { memo: { failed: true, pendingId: 'id-typed_renamed_failed_update@second' } },
    typed_commands_applied: { memo: { code: { 'note.sh': DIGEST }, settings: { on_delete: { shell: 'sh note.sh' } } } },
    openapi_applied: { memo: { settings: { handler: { http: { base_url: expect.any(String) } } } } },
  };
  const ofHcl = {
    triggers_applied: { attributes: { triggers: { constant: 'a' } }, memo: { triggerFiles: { 'watched/value.txt': DIGEST } } },
    script_edited: { attributes: { script_digests: { 'edited.sh': DIGEST } }, memo: { editedScripts: { 'edited.sh': DIGEST } } },
    unread_moved: { memo: { imported: true, wasMoved: true } },
    typed_accented_applied: { memo: { id: 'id-typed_accented_applied@e\u0301' } },
    in_module_applied: { memo: { broughtBy: { modules: ['module.users'], digest: DIGEST }, code: { 'store.mjs': DIGEST } } },
    universe_ß_applied: { memo: { id: 'universe_ß_applied' } },
    universe_ß_failed_update: { memo: { status: 'update failed', id: 'universe_ß_failed_update' } },
    built_applied: {
      schema_version: 2,
      identity: { id: 'id-built_applied' },
      private: { of: expect.any(String), memo: { version: 2, applied: { name: 'built_applied' }, learned: { colour: ['hash', 'case'] } } },
    },
    built_adopted: { private: { memo: { wasImported: true, applied: { value: 'first' } } } },
    built_imported: { private: { memo: { imported: true } } },
    built_tainted: { status: 'tainted', private: { memo: { reported: { id: 'id-built_tainted' } } } },
    built_failed_update: { attributes: { timeouts: { update: '(the last update failed)' } }, private: { memo: { failed: true } } },
    built_renamed_updated: { private: { memo: { id: 'id-built_renamed_updated@first' } } },
    built_renamed_failed_update: { private: { memo: { pendingId: 'id-built_renamed_failed_update@second' } } },
    built_accented_tainted: { status: 'tainted', attributes: { id: 'escaped:id-built_accented_tainted%40e%CC%81' } },
    built_write_only_applied: { attributes: { password_wo: null, password_wo_version: 1 } },
    built_plain_applied: { attributes: { timeouts: { delete: '5m' } }, private: { of: expect.any(String) } },
  };

  const formats = { ...common, ...configuration === HCL ? ofHcl : ofConstructs };

  test.each(Object.entries(formats))('hold the format of %s', async (name, format) => {
    expect(await stored(configuration, name)).toMatchObject(format);
  });

  test('name every rewrite', async () => {
    const { memo } = await stored(configuration, 'rewritten_applied');
    expect(Object.values(memo.learned).flat().sort())
      .toEqual(['case', 'hash', 'instant', 'json', 'mask', 'order', 'slash', 'space', 'text']);
  });

  test.each([
    ['bundle_applied', [['lib/object.sh', true], ['run.sh', true]]],
    ['python_applied', [['handler.py', false], ['places.py', false]]],
  ])('hold the archive of %s', async (name, files) => {
    const [{ gzip }] = Object.values<{ gzip: string }>((await stored(configuration, name)).memo.files);
    const index: [string, number, boolean][] = JSON.parse(gunzipSync(Buffer.from(gzip, 'base64')).toString().split('\n')[0]);
    expect(index.map(([file, , isExecutable]) => [file, isExecutable])).toEqual(files);
  });

  test('hold the create records of an apply that ended, and of one that was killed', async () => {
    const [ended, killed] = [await recording(configuration, 'applied'), await recording(configuration, 'unsettled')];
    expect(Object.values(ended.creates).join()).toContain('"closedAt"');

    const records = Object.values(killed.creates);
    const inState = killed.state.resources.filter(({ mode }) => mode === 'managed').map(({ name }) => name);
    for (const { kind, name } of having(membersOf(configuration, 'unsettled'), 'interrupted')) {
      // A map's ID is random. The create of `held` had reported its ID, and was still running.
      const record = records.find((text) => text.includes(kind === 'map' ? '"type":"stateful_map"' : `"id":"id-${name}`));
      expect(record?.includes('"hasSucceeded"')).toBe(kind !== 'held');
      expect(killed.real).toHaveProperty([name]);
      expect(inState).not.toContain(name);
    }
  });
});

test('the recorded stack has more than ten maps, whose reads take their job from the manifest', async () => {
  const { state } = await recording(CONSTRUCTS, 'applied');
  const reads = state.resources.filter(({ type }) => type === 'external').map(({ instances }) => instances[0].attributes);
  expect(reads).toMatchObject(Array(11).fill({ program: [expect.any(String), 'read', expect.any(String)], query: null }));
});

test('the recorded journal has a job that finished and one that did not', async () => {
  const { journal } = await recording(CONSTRUCTS, 'unsettled');
  const marksOf = (job: string) => journal.filter((file) => file.startsWith(job)).map((file) => file.split('.')[1]).join();
  expect(journal.map((file) => marksOf(file.split('.')[0]))).toEqual(expect.arrayContaining(['done,pending', 'pending']));
});
