import { TerraformIterator } from 'cdktf';
import { afterDeletes, createFirst, deleteFirst, inheritCreateFirst, waitFor } from './support/gates';
import { addressOf, isPlain, Kind, lastPartOf, Member, members, Traits } from './support/members';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { usualTools } from '../support';

type Version = 'old' | 'new';

const MAIN: Kind[] = ['map', 'commands', 'typed', 'hcl_commands', 'universe'];
const EVERY: Kind[] = [...MAIN, 'string', 'module', 'worker', 'script', 'hcl_map', 'hcl_string', 'defined'];

/** One of each kind, and some whose create reports no ID. */
const withAnonymous = (purpose: string, kinds: Kind[], traits: Traits = {}) => [
  ...members(purpose, kinds, traits),
  ...members(`${purpose}_no_id`, ['commands', 'typed', 'hcl_commands'], { ...traits, anonymous: true }),
];

function app(version: Version) {
  const renamed = (all: Member[]) => all.map((member) => ({ ...member, label: `${member.name}-${version}` }));
  const rekeyed = (purpose: string, traits: (name: string) => Traits) => members(purpose, ['map', 'commands']).map((member) => {
    const own = traits(member.name);
    return { ...member, ...own, more: { ...own.more, forEach: TerraformIterator.fromList([version]) } };
  });
  const region = { replaceOn: ['region'], desired: { region: version === 'old' ? 'eu' : 'us' } };
  return {
    createdFirst: renamed(withAnonymous('created_first', EVERY)),
    deletedFirst: renamed(withAnonymous('deleted_first', MAIN, { after: afterDeletes(version) })),
    together: renamed(withAnonymous('together', MAIN)),
    keyCreatedFirst: rekeyed('key_created_first', (name) => {
      const command = `[ -f "$STORE/finished" ] || { ${waitFor(`grep -qs '^create ${name} ' events`, 'key')}; }`;
      return { more: { provisioners: [{ type: 'local-exec', when: 'destroy', command }] } };
    }),
    keyDeletedFirst: rekeyed('key_deleted_first', () => ({ after: afterDeletes(version) })),
    keyTogether: rekeyed('key_together', () => ({})),
    own: withAnonymous('own', EVERY, { createBeforeDestroy: true }),
    inherited: withAnonymous('inherited', ['map', 'string', 'hcl_map']),
    otherRegion: members('region', ['map', 'commands', 'module', 'typed', 'hcl_commands', 'defined'], {
      ...region,
      createBeforeDestroy: true,
    }),
    renamedToRegion: renamed(members('renamed_to_region', ['map', 'commands', 'typed'], region)),
    renamedToStage: renamed(members('renamed_to_stage', ['map', 'commands', 'hcl_commands'], { environment: { STAGE: version } })),
  };
}

describe.each(usualTools())('with $name', ({ terraform }) => {
  const groups = app('new');
  const { createdFirst, deletedFirst, together, keyCreatedFirst, keyDeletedFirst, keyTogether, own, inherited } = groups;
  const racing = [...together, ...keyTogether];
  let world: World;
  let applied: Run;
  let destroyed: Run;

  function configure(version: Version): void {
    const all = app(version);
    world.configure(Object.values(all).flat(), (stack) => {
      createFirst(stack, version, [...all.createdFirst, ...all.renamedToRegion, ...all.renamedToStage].map(lastPartOf));
      deleteFirst(stack, version);
      inheritCreateFirst(stack, all.inherited.map(lastPartOf));
    });
  }

  beforeAll(async () => {
    world = new World(terraform);
    configure('old');
    (await world.apply()).succeeded();
    configure('new');
    world.mark(racing, 'linger');
    applied = await world.apply([...own, ...inherited].map((member) => `-replace=${addressOf(member)}`));
    world.space.write('finished', '');
    destroyed = await world.destroy(['-refresh=false']);
  });

  test('the apply succeeds, in the order that the test forces', () => {
    applied.succeeded();
    expect(['created', 'deleted', 'key'].filter((gate) => world.space.exists(`gave-up-${gate}`))).toEqual([]);
  });

  describe.each([
    ['a rename whose create comes first', createdFirst],
    ['a changed forEach key whose create comes first', keyCreatedFirst],
    ['-replace under createBeforeDestroy', own],
    ['-replace under an inherited createBeforeDestroy', inherited],
  ])('%s', (_, all) => {
    test('keeps the object', () => {
      expectEach(all, (member) => [applied.changesOf(member), applied.filesOf(member)], ({ name }) => [['create'], [name]]);
    });

    test('warns that delete was skipped', () => {
      // Terraform gives no address with the warning of a delete, so that of a plain block names only its type and its ID.
      const named = all.filter((member) => !isPlain(member) || member.kind === 'defined');
      expectEach(named, (member) => applied.warningsOf(member), textWith('delete was skipped'));
    });
  });

  test('a rename or a changed key whose delete comes first creates the object again', () => {
    const outcome = (member: Member) => [applied.changesOf(member), applied.filesOf(member)];
    expectEach([...deletedFirst, ...keyDeletedFirst], outcome, ({ name }) => [['delete', 'create'], [name]]);
  });

  test('a create and a delete that start together do not overlap, and keep the object', () => {
    const outcome = (member: Member) => ({ overlapped: world.space.exists(`${member.name}.overlap`), files: applied.filesOf(member) });
    expectEach(racing, outcome, ({ name }) => ({ overlapped: false, files: [name] }));
  });

  test('an old object with the same ID and other replaceOn values is deleted', () => {
    expectEach([...groups.otherRegion, ...groups.renamedToRegion], (member) => applied.filesOf(member), ({ name }) => [`${name}.us`]);
  });

  test('an old object with the same ID and other options is deleted', () => {
    expectEach(groups.renamedToStage, (member) => applied.filesOf(member), ({ name }) => [`new.${name}`]);
  });

  test('a later run deletes what that one created', () => {
    const all = Object.values(groups).flat();
    const outcome = (member: Member) => [destroyed.changesOf(member), destroyed.filesOf(member)];
    expectEach(all, outcome, [['delete'], []]);
    expect(destroyed.succeeded().state.resources).toEqual([]);
  });
});
