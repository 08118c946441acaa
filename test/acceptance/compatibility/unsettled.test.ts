import { fixture } from './fixture-files';
import { Machine } from './machine';
import { afterDeleting, applyPlan, expectRecorded, expectSettled, refusedDeletes } from './outcome';
import { recordUnsettled, unsettledMembers } from './recorder';
import { CONSTRUCTS } from '../fixtures/release-0.0.0/constructs';
import { HCL } from '../fixtures/release-0.0.0/hcl';

// Plain HCL has no classic wiring, so it has no journal to lose.
describe.each([
  { title: 'constructs, with its journal', configuration: CONSTRUCTS, withJournal: true, suffix: '' },
  { title: 'constructs, with no journal', configuration: CONSTRUCTS, withJournal: false, suffix: '-no-journal' },
  { title: 'hcl', configuration: HCL, withJournal: true, suffix: '' },
])('tainted, failed, drifted and imported state from $title', ({ configuration, withJournal, suffix }) => {
  const prefix = `release-0.0.0/${configuration.name}/unsettled`;
  // State has only the ID of these. The first release forgot them and left the objects in place.
  const idOnly = configuration === HCL
    ? ['commands', 'module', 'worker'].flatMap((kind) => [`${kind}_imported`, `${kind}_imported_different`])
    : ['file_content_imported'];

  async function open(): Promise<Machine> {
    const snapshot = await fixture(`${prefix}.json`, () => recordUnsettled(configuration));
    const machine = await Machine.start(configuration);
    machine.restore(withJournal ? snapshot : { ...snapshot, journal: [] });
    machine.configure(unsettledMembers(configuration));
    return machine;
  }

  test('plans the released actions, runs the released commands, and then plans no change', async () => {
    const machine = await open();
    await expectRecorded(`${prefix}.apply${suffix}.json`, await applyPlan(machine));
    await expectSettled(machine);
  });

  if (withJournal) {
    test('is deleted with the released commands, once the objects have left the configuration', async () => {
      const machine = await open();
      machine.configure([]);
      // Neither state nor the configuration says which files in this directory are its own, and it has changed.
      const kept = Object.entries(machine.realFiles()).filter(([file]) => file.startsWith('file_directory_drifted/'));
      await expectRecorded(`${prefix}.destroy.json`, await afterDeleting(machine, machine.app.apply()), (recorded) => {
        refusedDeletes(...idOnly, ...configuration === HCL ? [] : ['file_directory_drifted'])(recorded);
        Object.assign(recorded.real, Object.fromEntries(kept));
      });
    });
  }

  test('is destroyed with the released commands', async () => {
    const machine = await open();
    const outcome = await afterDeleting(machine, machine.app.destroy());
    await expectRecorded(`${prefix}.destroy.json`, outcome, refusedDeletes(...idOnly));
  });
});
