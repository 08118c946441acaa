import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { here, isRunning, startDriver, until, written } from './support';

function ownTemporaryDirectory(): { environment: Record<string, string> } {
  mkdirSync(here('tmp'));
  return { environment: { TMPDIR: here('tmp') } };
}

test('after SIGKILL, a trap that prints still runs, and the files go', async () => {
  const text = 'trap "echo cleaning; echo yes > cleaned; exit" TERM; sleep 30 & echo $! > pid; wait';
  const driver = startDriver(text, ownTemporaryDirectory());
  const pid = await written('pid');
  expect(readdirSync(here('tmp'))).toHaveLength(1);
  driver.kill('SIGKILL');
  expect(await written('cleaned')).toBe('yes');
  await until(() => !isRunning(pid) && readdirSync(here('tmp')).length === 0);
});

test('after SIGKILL just as the temporary directory is made, it goes too', async () => {
  writeFileSync(here('die.cjs'), `const fs = require('node:fs');
    for (const [name, make] of Object.entries({ mkdirSync: fs.mkdirSync, mkdtempSync: fs.mkdtempSync })) {
      fs[name] = (...args) => {
        make(...args);
        fs.writeFileSync(__dirname + '/made', fs.readdirSync(process.env.TMPDIR) + '\\n');
        process.kill(process.pid, 'SIGKILL');
      };
    }`);
  startDriver('true', { environment: { ...ownTemporaryDirectory().environment, NODE_OPTIONS: `--require "${here('die.cjs')}"` } });
  expect(await written('made')).toMatch(/^cdktf-stateful-run-/);
  await until(() => readdirSync(here('tmp')).length === 0);
});

test('after SIGKILL just as a command is started, it is stopped too', async () => {
  writeFileSync(here('die.cjs'), `const processes = require('node:child_process');
    const { spawn } = processes;
    processes.spawn = (file, args, options) => {
      const child = spawn(file, args, options);
      if (!args.join().includes('sleep 40')) return child;
      require('node:fs').writeFileSync(__dirname + '/pid', child.pid + '\\n');
      process.kill(process.pid, 'SIGKILL');
    };`);
  startDriver('sleep 40', { environment: { NODE_OPTIONS: `--require "${here('die.cjs')}"` } });
  const pid = await written('pid');
  expect(Number(pid)).toBeGreaterThan(1);
  await until(() => !isRunning(pid));
});

test('after SIGKILL, our output closes at once, and a command that ignores SIGTERM is killed later', async () => {
  const driver = startDriver('trap "" TERM; echo $$ > pid; exec sleep 40');
  const pid = await written('pid');
  driver.kill('SIGKILL');
  await once(driver, 'close');
  expect(isRunning(pid)).toBe(true);
  await until(() => !isRunning(pid));
});

test('after a normal exit, no file is left, and a background child lives and prints on', async () => {
  const background = 'for i in $(seq 500); do test -f go && break; sleep 0.02; done; sleep 0.3; head -c 300000 /dev/zero; echo $? > status';
  const driver = startDriver(`(${background}) &`, ownTemporaryDirectory());
  expect(await once(driver, 'close')).toEqual([0, null]);
  expect(readdirSync(here('tmp'))).toEqual([]);
  writeFileSync(here('go'), '');
  expect(await written('status')).toBe('0');
});
