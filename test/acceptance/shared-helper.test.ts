import * as fs from 'node:fs';
import * as path from 'node:path';
import { descendants, each, Fleet, KINDS } from './support/fleet';
import { isRunning, until } from './support/objects';

const NAMES = Array.from({ length: 12 }, (_, index) => `o${index}`);

/** `last` waits for the others, so the shared helper is serving by the time that its job comes. */
function fleetOf(value: string, fleet = new Fleet(KINDS[0])): Fleet {
  fleet.synth({ ...each(NAMES, { value: 'a:1' }), last: { value } }, (_stack, constructs) => {
    constructs.last.node.defaultChild.addOverride('depends_on', NAMES.map((name) => `null_resource.${name}`));
  });
  return fleet;
}

/** The parent of the command that is being held, which must be the shared helper. */
async function serverOf(fleet: Fleet): Promise<number> {
  await fleet.held(['last']);
  const all = descendants(1);
  const command = all.find(({ pid }) => pid === fleet.pidsOf('last')[0]);
  const server = all.find(({ pid }) => pid === command?.parent);
  expect(server?.command).toMatch(/helper\.cjs serve/);
  return server!.pid;
}

test('a failure, Ctrl-C and the death of the shared helper each leave the job to the next apply', async () => {
  const fleet = fleetOf('a:1');
  await fleet.apply('succeeds', each([...NAMES, 'last'], ['create a:1']));
  // The reads below, which must find the drift, take their jobs from the manifest.
  const [read] = fleet.workspace.state().resources.filter(({ mode }) => mode === 'data');
  expect(read.instances[0].attributes.query).toBeNull();
  const runs = path.join(fleet.workspace.stackDirectory, '.stateful/run');
  await until(() => fs.readdirSync(runs).length === 0, 'the helpers have cleaned up');

  const update = { last: ['update a:1>a:2'] };
  // Drift in the others gives the helper of the apply a reason to start.
  const drift = () => NAMES.forEach((name) => fleet.put(name, 'a:0'));
  const repairs = each(NAMES, ['update a:1>a:1']);
  fleetOf('a:2', fleet);

  drift();
  fleet.faults('last.fail-update');
  expect(await fleet.apply('fails', { ...repairs, ...update })).toMatch(/connection refused.*last: update failed.*exited with code 1/);

  for (const stop of ['Ctrl-C', 'kill']) {
    drift();
    fleet.faults('last.hold-update');
    const apply = await fleet.start();
    const server = await serverOf(fleet);
    if (stop === 'kill') process.kill(server, 'SIGKILL');
    else apply.interrupt();
    expect((await apply.done).exitCode).toBe(1);
    await fleet.stopped(['last']);
    await until(() => !isRunning(server), 'the helper has ended');
    expect(fleet.takeEvents()).toEqual({ ...repairs, ...update });
  }

  fleet.faults();
  await fleet.apply('succeeds', update);
  await until(() => fs.readdirSync(runs).length === 0, 'the dead helper\'s directory is gone');
  expect((await fleet.workspace.plan()).empty).toBe(true);
});
