import { once } from 'node:events';
import { mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { here, isRunning, startDriver, until, written } from './support';

const list = () => readdirSync(here('tmp')).sort();
const start = (text: string) => startDriver(text, { environment: { TMPDIR: here('tmp') } });
const nextRun = () => once(start('true'), 'close');

test('the next run removes the directory of a run that was killed with its watchdog, and no other', async () => {
  mkdirSync(here('tmp'));
  const driver = start('echo $$ > pid; exec sleep 30');
  const command = Number(await written('pid'));
  const [name] = list();
  await nextRun();
  expect(list()).toEqual([name]);

  const [host, boot, namespace, owner, watchdog, random] = name.split('.');
  const pids = [parseInt(watchdog, 10), driver.pid!, command];
  pids.forEach((pid) => process.kill(pid, 'SIGKILL'));
  await until(() => !pids.some((pid) => isRunning(String(pid))));
  const others = [
    ['cdktf-stateful-run-otherhost', boot, namespace, owner, watchdog, random],
    [host, boot, 'container', owner, watchdog, random],
    [host, 'otherboot', namespace, owner, watchdog, random],
    [host, boot, namespace, owner, `${process.pid}-`, random],
    ['cdktf-stateful-run-0123456789abcdef'],
  ].map((parts) => parts.join('.'));
  const beforeReboot = [host, 'lastboot', namespace, `${process.pid}-`, watchdog, random].join('.');
  [...others, beforeReboot].forEach((each) => mkdirSync(here(`tmp/${each}`)));
  utimesSync(here(`tmp/${beforeReboot}`), 1, 1);
  expect(list()).toContain(name);

  await nextRun();
  expect(list()).toEqual(others.sort());
});
