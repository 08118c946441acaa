import { ProgramError } from 'cdktf-stateful/testing';
import { fixture } from './fixture-files';
import type { Machine } from './machine';

/** Plans and applies that plan. Gives all that a user could notice. */
export async function applyPlan<M>(machine: Machine<M>) {
  const { actions, file } = await machine.app.plan();
  await machine.app.apply([file]);
  return { actions, events: machine.takeEvents(), real: machine.realFiles(), outputs: machine.app.outputs() };
}

/** Waits for a run that deletes objects, and gives what it left. It may fail: an imported universe object refuses to be deleted. */
export async function afterDeleting<M>(machine: Machine<M>, run: Promise<unknown>) {
  const succeeded = await run.then(() => true, (error) => (error instanceof ProgramError ? false : Promise.reject(error)));
  const inState = machine.app.state().resources.filter(({ mode }) => mode === 'managed').map(({ type, name }) => `${type}.${name}`);
  return { succeeded, inState, events: machine.takeEvents(), real: machine.realFiles() };
}

/** Checks that a plan is empty, has no warning, and changes no object. */
export async function expectSettled<M>(machine: Machine<M>): Promise<void> {
  const { actions, empty, output } = await machine.app.plan();
  expect({ actions, empty, events: machine.takeEvents() }).toEqual({ actions: {}, empty: true, events: {} });
  expect(output).not.toContain('Warning');
}

/** Checks that today's code did what the released code did. */
export async function expectRecorded(file: string, outcome: unknown): Promise<void> {
  expect(outcome).toEqual(await fixture(file, () => outcome));
}
