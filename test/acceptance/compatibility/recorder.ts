import * as fs from 'node:fs';
import { Machine, Snapshot } from './machine';
import type { Condition, Configuration, Member } from '../fixtures/release-0.0.0/kinds';

/** One object of each kind. */
export function appliedMembers({ kinds }: Configuration, value = 'first'): Member[] {
  return Object.keys(kinds).filter((kind) => !kinds[kind].needsNewTerraform)
    .map((kind) => ({ kind, condition: 'applied', name: `${kind}_applied`, value }));
}

/** One object for each condition of each kind, as it is configured after the failures. */
export function unsettledMembers({ kinds }: Configuration): Member[] {
  return Object.entries(kinds).flatMap(([kind, { conditions }]) => conditions.map((condition) => (
    { kind, condition, name: `${kind}_${condition}`, value: condition.startsWith('failed_update') ? 'second' : 'first' }
  )));
}

export function addressOf({ kinds }: Configuration, { kind, name }: Member): string {
  return `${kinds[kind].type}.${name}`;
}

export async function recordApplied(configuration: Configuration, terraform?: string): Promise<Snapshot> {
  const machine = await Machine.start(configuration, terraform);
  machine.configure(appliedMembers(configuration));
  await machine.app.apply();
  return machine.snapshot();
}

/** Brings every object into its condition, in one state. */
export async function recordUnsettled(configuration: Configuration): Promise<Snapshot> {
  const machine = await Machine.start(configuration);
  const { app } = machine;
  const members = unsettledMembers(configuration);
  const having = (...conditions: Condition[]) => members.filter(({ condition }) => conditions.includes(condition));
  const address = (member: Member) => addressOf(configuration, member);

  const failingCreates = having('refused', 'tainted');
  machine.configure(members.filter((member) => !failingCreates.includes(member)).map((member) => ({ ...member, value: 'first' })));
  await app.apply();

  machine.configure(members);
  await applyWithFaults(machine, having('failed_update').filter(({ kind }) => kind.startsWith('file_')));

  for (const { name } of having('drifted', 'imported_different')) {
    const files = Object.entries(machine.realFiles()).filter(([file]) => file.split('/')[0] === name);
    files.forEach(([file, content]) => app.write(`real/${file}`, content.replace('first', 'changed')));
  }
  await app.apply(['-refresh-only', ...having('drifted', 'failed_update_refreshed').map((member) => `-target=${address(member)}`)]);

  for (const member of having('marked')) {
    await app.runToSuccess(['taint', address(member)]);
  }
  const imported = having('imported', 'imported_different');
  await app.runToSuccess(['state', 'rm', ...imported.map(address)]);
  for (const member of imported) {
    const id = configuration.kinds[member.kind].importId?.(member.name) ?? `id-${member.name}`;
    await app.runToSuccess(['import', '-no-color', '-input=false', address(member), id]);
  }
  return machine.snapshot();
}

/** The handlers fail by themselves under `FAULTS`. A `StatefulFile` fails because a file has taken the place of its parent. */
async function applyWithFaults({ app }: Machine, files: Member[]): Promise<void> {
  for (const { name } of files) {
    fs.renameSync(app.path(`real/${name}`), app.path(name));
    app.write(`real/${name}`, '');
  }
  app.env.FAULTS = 'on';
  await expect(app.apply(['-refresh=false'])).rejects.toThrow();
  delete app.env.FAULTS;
  for (const { name } of files) {
    app.remove(`real/${name}`);
    fs.renameSync(app.path(name), app.path(`real/${name}`));
  }
}
