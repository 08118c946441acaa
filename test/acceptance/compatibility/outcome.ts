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
  const inState = machine.app.state().resources.filter(({ mode, instances }) => mode === 'managed' && instances.length > 0)
    .map(({ type, name }) => `${type}.${name}`);
  return { succeeded, inState, events: machine.takeEvents(), real: machine.realFiles() };
}

/** An exception to a recording: these objects are no longer dropped from state, because their delete is refused. */
export function refusedDeletes(...names: string[]) {
  return (recorded: { succeeded: boolean; inState: string[] }): void => {
    Object.assign(recorded, { succeeded: false, inState: [...recorded.inState, ...names.map((name) => `stateful_object.${name}`)].sort() });
  };
}

/** Checks that a plan is empty, has no warning, and changes no object. */
export async function expectSettled<M>(machine: Machine<M>): Promise<void> {
  const { actions, empty, output } = await machine.app.plan();
  expect({ actions, empty, events: machine.takeEvents() }).toEqual({ actions: {}, empty: true, events: {} });
  expect(output).not.toContain('Warning');
}

/** Checks that today's code did what the released code did. `except` edits the recording where a rule has changed since. */
export async function expectRecorded<T>(file: string, outcome: T, except?: (recorded: T) => void): Promise<void> {
  const recorded = await fixture(file, () => outcome);
  except?.(recorded);
  expect(outcome).toEqual(recorded);
}
