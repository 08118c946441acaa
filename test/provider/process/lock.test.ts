import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { here, never, startDriver, until, written } from './support';
import { withLock } from '../../../provider/process/lock';
import { lockDirectory } from '../../../provider/process/lock-claim';

// The test's directory makes a name that no other test uses, and that is no valid file name.
const name = here;
const hash = (): string => createHash('sha256').update(name()).digest('hex');
const claims = (): string[] => readdirSync(lockDirectory()).filter((file) => file.endsWith(hash()));

test('turns go in order, past a failure and past one who gives up', async () => {
  const events: string[] = [];
  const work = (label: string) => async (): Promise<void> => {
    events.push(`+${label}`);
    await sleep(30);
    events.push(`-${label}`);
    if (label === 'a') throw new Error('failed');
  };
  const controller = new AbortController();
  const results = Promise.allSettled(['a', 'b', 'c', 'd']
    .map((label) => withLock(name(), label === 'b' ? controller.signal : never, work(label))));
  controller.abort();
  expect(await results)
    .toMatchObject([{ status: 'rejected' }, { reason: { kind: 'cancelled' } }, { status: 'fulfilled' }, { status: 'fulfilled' }]);
  expect(events.join(' ')).toBe('+a -a +c -c +d -d');
  expect(claims()).toEqual([]);
});

test('another name, or none, does not wait', async () => {
  const inner = (): Promise<number> => withLock(undefined, never, () => withLock(undefined, never, async () => 1));
  expect(await withLock(name('a'), never, () => withLock(name('b'), never, inner))).toBe(1);
});

test('processes never overlap, whatever their TMPDIR', async () => {
  const drivers = ['/tmp', '/tmp', here(), here()].map((TMPDIR) =>
    startDriver('echo in >> log; sleep 0.01; echo out >> log', { lock: name(), times: 8, environment: { TMPDIR } }));
  await Promise.all(drivers.map((driver) => once(driver, 'close')));
  expect(await written('log')).toBe('in\nout\n'.repeat(32).trim());
  expect(claims()).toEqual([]);
});

test('a killed holder keeps the lock until its command has stopped', async () => {
  const holder = startDriver('trap "sleep 0.5; echo stopped >> log; exit" TERM; sleep 30 & echo started > log; wait', { lock: name() });
  await written('log');
  await expect(withLock(name(), AbortSignal.timeout(100), async () => {})).rejects.toMatchObject({ kind: 'cancelled', started: false });
  holder.kill('SIGKILL');
  expect(await withLock(name(), never, () => written('log'))).toBe('started\nstopped');
});

test('the claim of a killed holder goes, with nobody waiting', async () => {
  const holder = startDriver('echo started > log; sleep 30', { lock: name() });
  await written('log');
  expect(claims()).toHaveLength(1);
  holder.kill('SIGKILL');
  await until(() => claims().length === 0);
});

test('a claim is dead when its process ID has passed to another process', async () => {
  writeFileSync(join(lockDirectory(), `lock.${process.pid}-earlier.${process.pid}-earlier.${hash()}`), '');
  await withLock(name(), AbortSignal.timeout(10_000), async () => {});
  expect(claims()).toEqual([]);
});
