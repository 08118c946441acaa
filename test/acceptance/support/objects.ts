import { Command, StatefulMap, StatefulProvider } from 'cdktf-stateful';
import type { Workspace } from 'cdktf-stateful/testing';
import { until as waitUntil } from '../../support/until';

export { isRunning } from '../../support/processes';

/**
 * Shell text for an object that is the file `$FILE` (default `real.json`). Each change is noted in `events`,
 * fails while `fail-EVENT` exists, and waits, having made `started`, while `hold-EVENT` exists.
 */
export const SHELL = (() => {
  const file = '"${FILE:-real.json}"';
  const enter = `input=$(cat); echo "$STATEFUL_EVENT $input" >> events; cat "$STATEFUL_CONTEXT" > context.json
    i=0; while test -f "hold-$STATEFUL_EVENT" && test $((i += 1)) -lt 600; do touch started; sleep 0.1; done
    if test -f "fail-$STATEFUL_EVENT"; then echo "told to fail" >&2; exit 3; fi`;
  return {
    write: `${enter}; printf %s "$input" > ${file}`,
    read: `if test -f fail-read; then echo "connection refused" >&2; exit 1; fi; test -f ${file} || exit 44; cat ${file}`,
    remove: `${enter}; test -f ${file} || exit 44; rm ${file}`,
  };
})();

export const COMMANDS = {
  onCreate: Command.shell(SHELL.write),
  onRead: Command.shell(SHELL.read),
  onUpdate: Command.shell(SHELL.write),
  onDelete: Command.shell(SHELL.remove),
};

/** A stack with one `StatefulMap`, named `thing`. */
export function mapStack(desired, props = {}) {
  return (stack) => {
    new StatefulProvider(stack, 'stateful');
    return new StatefulMap(stack, 'thing', { desired, ...COMMANDS, ...props });
  };
}

export function emptyStack(stack) {
  new StatefulProvider(stack, 'stateful');
}

/** The changes since the last call, as `EVENT INPUT`. */
export function takeEvents(workspace: Workspace): string[] {
  if (!workspace.exists('events')) return [];
  const events = workspace.read('events').split('\n').slice(0, -1);
  workspace.remove('events');
  return events;
}

/** A step's `check` that exactly these changes ran. */
export function ran(...events: string[]) {
  return (workspace: Workspace) => expect(takeEvents(workspace)).toEqual(events);
}

/** Checks that exactly these changes ran, in any order. */
export function expectRan(workspace: Workspace, ...events: string[]): void {
  expect(takeEvents(workspace).sort()).toEqual(events.sort());
}

/** Terraform wraps its messages. */
export function flat(text: string): string {
  return text.replace(/\s+/g, ' ');
}

/** With time for Terraform to start. */
export function until(condition: () => unknown, what: string): Promise<void> {
  return waitUntil(condition, what, 60);
}
