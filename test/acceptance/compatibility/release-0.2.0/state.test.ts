import { readCreateRecords, writeCreateRecords } from './create-records';
import { addressOf, having, membersOf, recording, Stage } from './recorder';
import { CONSTRUCTS } from '../../fixtures/release-0.2.0/constructs';
import { HCL } from '../../fixtures/release-0.2.0/hcl';
import type { Member } from '../../fixtures/release-0.2.0/kinds';
import { Machine } from '../machine';
import { afterDeleting, applyPlan, expectRecorded, expectSettled, refusedDeletes } from '../outcome';

const namesOf = (members: readonly Member[]) => members.map(({ name }) => name).sort();

describe.each([CONSTRUCTS, HCL])('state that 0.2.0 wrote for $name', (configuration) => {
  const directory = `release-0.2.0/${configuration.name}`;
  const [applied, unsettled] = [membersOf(configuration, 'applied'), membersOf(configuration, 'unsettled')];

  async function open(stage: Stage, members: readonly Member[], { isSameMachine = true } = {}): Promise<Machine<Member>> {
    const recorded = await recording(configuration, stage);
    const machine = await Machine.start(configuration);
    machine.restore(isSameMachine ? recorded : { ...recorded, journal: [] });
    machine.configure(members);
    if (isSameMachine) writeCreateRecords(machine.app, recorded.creates);
    return machine;
  }

  test('plans no change, and is then updated in place from the recorded values', async () => {
    const machine = await open('applied', applied);
    await expectSettled(machine);
    expect(readCreateRecords(machine.app)).toEqual({});

    machine.configure(applied.map((member) => ({ ...member, value: 'second' })));
    const outcome = await applyPlan(machine);
    expect(outcome.actions).toMatchObject(Object.fromEntries(applied.map((member) => [addressOf(configuration, member), 'update'])));
    // The other kinds have handlers that are not given the previous value.
    for (const { name, kind } of applied.filter(({ kind }) => !/^(directory|openapi|universe)/.test(kind))) {
      const previous = kind === 'string' ? 'first' : { name, value: 'first' };
      expect(outcome.events[name]).toMatchObject([{ event: 'update', previous }]);
    }
    for (const { name } of having(applied, 'adopted')) {
      expect(JSON.parse(outcome.real[name])).toMatchObject({ value: 'second', owner: 'someone' });
    }
    await expectRecorded(`${directory}/applied.update.json`, outcome);
  });

  test('is deleted from state alone, on another machine and without the code of its objects', async () => {
    const machine = await open('applied', [], { isSameMachine: false });
    machine.app.remove('python');
    expect(machine.app.exists('bundle')).toBe(false);
    await machine.app.apply();

    expect(machine.realFiles()).toEqual({});
    await expectRecorded(`${directory}/applied.remove.json`, machine.takeEvents());
  });

  test('finishes what had failed, and adopts what a killed apply had made', async () => {
    const machine = await open('unsettled', unsettled);
    const outcome = await applyPlan(machine);

    const eventsOf = ({ name }: Member) => [name, (outcome.events[name] ?? []).map(({ event }) => event).join()];
    const expected = { tainted: 'delete,create', failed_update: 'update', interrupted: '', moved: '', edited: '', unrepairable: '' };
    const known = unsettled.filter(({ condition }) => condition in expected);
    expect(known.map(eventsOf)).toEqual(known.map(({ name, condition }) => [name, expected[condition]]));
    for (const { name } of having(unsettled, 'failed_update').filter(({ kind }) => !kind.startsWith('universe'))) {
      expect(outcome.events[name]).toMatchObject([{ previous: { value: 'first' }, desired: { value: 'second' } }]);
    }
    await expectRecorded(`${directory}/unsettled.apply.json`, outcome, ({ events }) => {
      // Release 0.2.0 also updated an adopted object whose value the server had rewritten.
      having(unsettled, 'interrupted').forEach(({ name }) => delete events[name]);
    });
    expect((await machine.app.plan()).actions).toEqual({});
    expect(readCreateRecords(machine.app)).toEqual({});
  });

  test('deletes tainted, half-updated and imported objects once they have left the configuration', async () => {
    const machine = await open('unsettled', []);
    const outcome = await afterDeleting(machine, machine.app.apply(['-refresh=false']));

    // The objects of the killed apply are not in state. A moved one has no commands there until its first apply, so its
    // delete is refused. Release 0.2.0 forgot it.
    expect(Object.keys(outcome.real)).toEqual(namesOf(having(unsettled, 'interrupted', 'moved')));
    const except = configuration === HCL ? refusedDeletes('unread_moved') : undefined;
    await expectRecorded(`${directory}/unsettled.remove.json`, outcome, except);
  });
});
