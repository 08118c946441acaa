import { moreRecording, openMore } from './more-recorder';
import { MORE_BUILT, MORE_CONSTRUCTS } from '../../fixtures/release-0.2.0/more';
import { applyPlan, expectRecorded, expectSettled } from '../outcome';

describe.each([MORE_CONSTRUCTS, MORE_BUILT])('state that 0.2.0 wrote for $name', (configuration) => {
  const addresses = Object.entries(configuration.types).map(([name, type]) => `${type}.${name}`);

  test('plans no change, is updated in place, and is destroyed', async () => {
    const machine = await openMore(configuration);
    const before = machine.realFiles();
    // Release 0.2.0 stored the provider's environment in each map and string. The only change is to remove it.
    const classic = addresses.filter((address) => /^stateful_(map|string)\./.test(address));
    const first = await applyPlan(machine);
    expect(first.real).toEqual(before);
    expect([first.actions, first.events]).toEqual([Object.fromEntries(classic.map((address) => [address, 'update'])), {}]);
    expect(JSON.stringify(machine.app.state())).not.toContain('in-the-provider-block');
    await expectSettled(machine);

    machine.configure(['second']);
    const outcome = await applyPlan(machine);
    expect(outcome.actions).toMatchObject(Object.fromEntries(addresses.map((address) => [address, 'update'])));
    expect(Object.entries(outcome.real).filter(([, content]) => !content.includes('second'))).toEqual([]);
    await expectRecorded(`release-0.2.0/${configuration.name}/applied.update.json`, outcome);
    await expectSettled(machine);

    await machine.app.destroy();
    expect(machine.realFiles()).toEqual({});
  });

  test('is destroyed with no apply before that', async () => {
    const machine = await openMore(configuration);
    await machine.app.destroy();
    expect(machine.realFiles()).toEqual({});
    await expectRecorded(`release-0.2.0/${configuration.name}/applied.destroy.json`, machine.takeEvents());
  });
});

const REWRITES = { padded: ['space'], colour: ['hash', 'case'], url: ['slash'], at: ['instant'], document: ['json'], tags: ['order'] };

test.each([
  ['object_rewritten', { learned: REWRITES }],
  ['object_imported', { wasImported: true }],
  ['typed_rewritten', { learned: REWRITES }],
  ['typed_imported', { wasImported: true }],
  ['typed_scripts', { code: { 'note.sh': expect.any(String) }, settings: { environment: { REGION: '\0token' } } }],
  ['rest_literal', { applied: { password: expect.any(String) }, settings: { handler: { http: { base_url: 'http://api.invalid' } } } }],
  ['rest_imported', { imported: true }],
  ['built_rewritten', { learned: REWRITES }],
  ['built_imported', { wasImported: true }],
])('the recording holds the format of %s', async (name, memo) => {
  const { state } = await moreRecording(name in MORE_BUILT.types ? MORE_BUILT : MORE_CONSTRUCTS);
  const instance = state.resources.find((resource) => resource.name === name)!.instances[0] as { attributes; private: string };
  expect(name in MORE_BUILT.types ? JSON.parse(atob(instance.private)).memo : JSON.parse(instance.attributes.memo)).toMatchObject(memo);
});
