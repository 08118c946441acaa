import { writeFileSync } from 'node:fs';
import { attempt, here, isRunning, written } from './support';
import { findProcess, fromPs } from '../../../provider/process/process-table';
import { isForeignGroup } from '../../../provider/process/process-tree';

async function cancel(text: string) {
  const controller = new AbortController();
  const running = attempt(text, {}, { signal: controller.signal });
  const pids = (await written('pids')).split(' ');
  expect(pids.filter(isRunning)).toEqual(pids);
  controller.abort();
  return { ...await running, survivors: pids.filter(isRunning) };
}

test('a trap runs to its end, and is heard', async () => {
  // The child announces both, so nothing is still starting. In the foreground, its end would make the shell print "Terminated".
  const result = await cancel('trap "sleep 0.2; echo cleaned >&2; exit 0" TERM; sh -c \'echo $PPID $$ > pids; exec sleep 30\' & wait');
  expect(result).toMatchObject({ failure: { kind: 'cancelled', started: true }, log: 'cleaned\n', survivors: [] });
});

test('descendants that left the group are stopped', async () => {
  const detach = 'const c = child_process.spawn("sleep", ["30"], { detached: true });'
    + 'fs.writeFileSync("pids", `${process.pid} ${c.pid}\\n`)';
  expect((await cancel(`"${process.execPath}" -e '${detach}'; true`)).survivors).toEqual([]);
});

test('a child that ignores SIGTERM is killed, although its parent has gone', async () => {
  const result = await cancel('sh -c \'trap "" TERM; echo $$ > pids; exec sleep 30\' & wait');
  expect(result.survivors).toEqual([]);
});

test.each(['before the stop', 'while its tree is listed'])('a command that exits %s keeps its result and its children', async (when) => {
  const controller = new AbortController();
  const text = 'sleep 30 & echo $$ $! > pids; until test -f go; do sleep 0.02; done';
  const running = attempt(text, {}, { signal: controller.signal });
  const [shell, child] = (await written('pids')).split(' ').map(Number);
  // The event loop stands still, so Node does not hear of the exit.
  const finish = () => {
    writeFileSync(here('go'), '');
    for (const deadline = Date.now() + 20_000; isRunning(shell) && Date.now() < deadline;);
  };
  const table = jest.requireActual('../../../provider/process/process-table');
  const { listProcesses } = table;
  jest.spyOn(table, 'listProcesses').mockImplementationOnce(() => {
    const found = listProcesses();
    finish();
    return found;
  });
  if (when === 'before the stop') finish();
  controller.abort();
  jest.restoreAllMocks();

  expect((await running).failure).toBeUndefined();
  expect(isRunning(child)).toBe(true);
  process.kill(child);
});

test('no group can be signalled that holds us, or everyone', () => {
  expect([0, 1, -1, NaN, 2.5, process.pid, findProcess(process.pid)!.group].filter(isForeignGroup)).toEqual([]);
});

test('ps gives the same facts as /proc', () => {
  expect(fromPs('-p', String(process.pid))).toEqual([
    {
      pid: process.pid,
      parent: process.ppid,
      group: findProcess(process.pid)?.group,
      start: expect.stringMatching(/^\w+$/),
      zombie: false,
    },
  ]);
});
