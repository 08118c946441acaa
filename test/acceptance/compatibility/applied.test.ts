import { fixture } from './fixture-files';
import { Machine } from './machine';
import { applyPlan, expectRecorded, expectSettled } from './outcome';
import { addressOf, appliedMembers, recordApplied } from './recorder';
import { CONSTRUCTS } from '../fixtures/release-0.0.0/constructs';
import { HCL } from '../fixtures/release-0.0.0/hcl';
import { ALL_TOOLS, TERRAFORM_OLD } from '../support';

describe.each([CONSTRUCTS, HCL])('applied state from $name', (configuration) => {
  const directory = `release-0.0.0/${configuration.name}`;
  const members = appliedMembers(configuration);
  // The oldest Terraform plans an update for the sensitive paths that newer versions write into state, so it has state of its own.
  const prefixFor = (terraform?: string) => `${directory}/${terraform === TERRAFORM_OLD ? 'applied-oldest' : 'applied'}`;

  async function open({ terraform = undefined as string | undefined, withJournal = true } = {}): Promise<Machine> {
    const snapshot = await fixture(`${prefixFor(terraform)}.json`, () => recordApplied(configuration, terraform));
    const machine = await Machine.start(configuration, terraform);
    machine.restore(withJournal ? snapshot : { ...snapshot, journal: [] });
    return machine;
  }

  test.each(ALL_TOOLS)('plans no change on $name, and destroy removes every object', async ({ terraform }) => {
    const machine = await open({ terraform });
    machine.configure(members);
    await expectSettled(machine);

    await machine.app.destroy();
    expect({ real: machine.realFiles(), journal: machine.journal() }).toEqual({ real: {}, journal: [] });
    await expectRecorded(`${prefixFor(terraform)}.destroy.json`, machine.takeEvents());
  });

  test('is updated in place, from the recorded values', async () => {
    const machine = await open();
    machine.configure(appliedMembers(configuration, 'second'));
    const outcome = await applyPlan(machine);

    expect(outcome.actions).toMatchObject(Object.fromEntries(members.map((member) => [addressOf(configuration, member), 'update'])));
    expect(outcome.events.map_applied).toMatchObject([{ event: 'update', previous: { value: 'first' }, desired: { value: 'second' } }]);
    await expectRecorded(`${directory}/applied.update.json`, outcome);
    await expectSettled(machine);
  });

  test('is deleted by the scripts that state keeps, once the objects have left the configuration', async () => {
    const machine = await open({ withJournal: false });
    machine.configure([]);
    // A read in plain HCL runs this file by its name, so it has to stay there.
    if (configuration === CONSTRUCTS) ['object.sh', 'universe.sh'].forEach((file) => machine.app.remove(file));
    await machine.app.apply();

    expect(machine.realFiles()).toEqual({});
    await expectRecorded(`${directory}/applied.destroy.json`, machine.takeEvents());
  });

  if (configuration === CONSTRUCTS) {
    test('plans no change with no journal, and is then updated in the same way', async () => {
      const machine = await open({ withJournal: false });
      machine.configure(members);
      await expectSettled(machine);
      machine.configure(appliedMembers(configuration, 'second'));
      await expectRecorded(`${directory}/applied.update.json`, await applyPlan(machine));
    });
  }
});
