import type { Workspace } from 'cdktf-stateful/testing';
import { CreateRecords, readCreateRecords } from './create-records';
import type { Condition, Configuration, Member } from '../../fixtures/release-0.2.0/kinds';
import { until } from '../../support/objects';
import { fixture } from '../fixture-files';
import { Machine, Snapshot } from '../machine';

/** In the `applied` state, every object is as desired. The `unsettled` one has the other conditions. */
export type Stage = 'applied' | 'unsettled';

export interface Recording extends Snapshot {
  readonly creates: CreateRecords;
}

const SETTLED: Condition[] = ['applied', 'adopted', 'updated'];

/** The objects of a recorded state, as they were last configured. */
export function membersOf({ kinds }: Configuration, stage: Stage): Member[] {
  return Object.entries(kinds).flatMap(([kind, { conditions }]) => conditions
    .filter((condition) => SETTLED.includes(condition) === (stage === 'applied'))
    .map((condition) => (
      { kind, condition, name: `${kind}_${condition}`, value: ['failed_update', 'edited'].includes(condition) ? 'second' : 'first' }
    )));
}

export function having(members: readonly Member[], ...conditions: Condition[]): Member[] {
  return members.filter(({ condition }) => conditions.includes(condition));
}

export function addressOf({ kinds }: Configuration, { kind, name }: Member): string {
  return kinds[kind].address?.(name) ?? `${kinds[kind].type}.${name}`;
}

export function recording(configuration: Configuration, stage: Stage): Promise<Recording> {
  return fixture(`release-0.2.0/${configuration.name}/${stage}.json`, async () => {
    const machine = await Machine.start(configuration);
    const members = membersOf(configuration, stage);
    await (stage === 'applied' ? settle(machine, members) : unsettle(machine, configuration, members));
    const snapshot = machine.snapshot();
    // The other files are named after the path of this checkout.
    const journal = snapshot.journal.filter((file) => /^cdktf-stateful\/[\da-f]+\//.test(file));
    return { ...snapshot, journal, creates: readCreateRecords(machine.app) };
  });
}

/** Makes objects that exist before Terraform knows them. No configuration sets their `owner`. */
function makeByHand(app: Workspace, members: readonly Member[]): void {
  for (const { name } of members) {
    app.write(`real/${name}`, JSON.stringify({ id: `id-${name}`, name, value: 'first', owner: 'someone' }));
  }
}

async function settle(machine: Machine<Member>, members: Member[]): Promise<void> {
  makeByHand(machine.app, having(members, 'adopted'));
  machine.configure(having(members, 'updated').map((member) => ({ ...member, value: 'earlier' })));
  await machine.app.apply();
  machine.configure(members);
  await machine.app.apply();
}

/** Each step leaves the objects of the other steps alone, because a refresh would settle some of them. */
async function unsettle(machine: Machine<Member>, configuration: Configuration, members: Member[]): Promise<void> {
  const { app } = machine;
  const targets = (some: Member[]) => some.map((member) => `-target=${addressOf(configuration, member)}`);
  const existing = having(members, 'failed_update', 'edited', 'moved', 'unrepairable');
  makeByHand(app, having(members, 'imported', 'moved'));
  machine.configure(existing.map((member) => (
    { ...member, value: member.condition === 'unrepairable' ? 'earlier' : 'first', isBeforeMove: member.condition === 'moved' }
  )));
  await app.apply();

  machine.configure(existing);
  const moved = having(members, 'moved').map(({ name }) => `-target=null_resource.${name}`);
  if (moved.length > 0) await app.apply(['-refresh-only', ...moved, ...targets(having(members, 'moved', 'edited'))]);

  // A map's create and update run in its trigger.
  const failing = having(members, 'tainted', 'failed_update', 'unrepairable');
  const triggers = failing.filter(({ kind }) => kind.startsWith('map')).map(({ name }) => `-target=null_resource.${name}`);
  machine.configure(members);
  app.env.FAULTS = 'on';
  await expect(app.apply(['-refresh=false', ...targets(failing), ...triggers])).rejects.toThrow();

  for (const member of having(members, 'imported')) {
    await app.runToSuccess(['import', '-no-color', '-input=false', addressOf(configuration, member), `id-${member.name}`]);
  }

  const interrupted = having(members, 'interrupted');
  const state = app.read('terraform.tfstate');
  const killed = await app.start(['apply', '-no-color', '-auto-approve', ...targets(interrupted)]);
  await until(() => interrupted.every(({ kind, name }) => (kind === 'held'
    ? Object.values(readCreateRecords(app)).join().includes(`"id-${name}"`)
    : killed.output().includes(`${name}: Creation complete`))), 'the creates');
  killed.signalGroup('SIGKILL');
  await killed.done;
  // Whether Terraform has saved the finished creates by then is a matter of chance.
  app.write('terraform.tfstate', state);
}
