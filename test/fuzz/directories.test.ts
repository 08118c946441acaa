import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { helperLauncher } from '../../src/private/install/launcher';
import { here } from '../provider/process/support';

const run = () => here(`run/${process.pid}`);

function replaceWithLink(path: string): void {
  fs.renameSync(path, here('elsewhere'));
  fs.symlinkSync(here('elsewhere'), path);
}

/** Whether the launcher claims a slot in the run's directory, once that has been changed. */
function claimsSlot(change: () => void): boolean {
  fs.mkdirSync(run(), { recursive: true, mode: 0o700 });
  fs.writeFileSync(`${run()}/free`, '0\n');
  fs.writeFileSync(here('helper'), helperLauncher(true));
  fs.writeFileSync(here('helper.cjs'), 'console.log("done")');
  change();
  expect(execFileSync('sh', [here('helper'), 'read'], { input: 'job', encoding: 'utf8' })).toBe('done\n');
  return fs.existsSync(`${run()}/0.out`);
}

test('the launcher uses a private directory', () => expect(claimsSlot(() => undefined)).toBe(true));

const CHANGES: [string, () => void][] = [
  ['is a link', () => replaceWithLink(run())],
  ['lies behind a link', () => replaceWithLink(here('run'))],
  ['is open to others', () => fs.chmodSync(run(), 0o777)],
];
// Only root can give a directory away.
if (process.getuid?.() === 0) CHANGES.push(['belongs to another user', () => fs.chownSync(run(), 1, 1)]);

test.each(CHANGES)('the launcher does its own job when the directory %s', (_, change) => expect(claimsSlot(change)).toBe(false));

test.each<[string, (path: string) => void]>([
  ['is a link', (path) => fs.symlinkSync(fs.mkdtempSync(here('target')), path)],
  ['is open to others', (path) => fs.chmodSync(fs.mkdirSync(path, { recursive: true }) as string, 0o777)],
])('the journal is not kept in a directory that %s', async (_, make) => {
  make(here('cdktf-stateful'));
  const environment = jest.replaceProperty(process, 'env', { ...process.env, XDG_STATE_HOME: here() });
  await jest.isolateModulesAsync(async () => {
    jest.doMock('node:os', () => ({ ...jest.requireActual('node:os'), tmpdir: () => here() }));
    const { Journal } = await import('../../provider/resources/map-string/journal');
    new Journal('object').mark('1', 'done');
  });
  environment.restore();
  expect(fs.readdirSync(here('cdktf-stateful'))).toEqual([]);
  expect(fs.readdirSync(here(`cdktf-stateful-journal-${process.getuid?.()}`))).toHaveLength(1);
});
