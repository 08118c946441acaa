import * as fs from 'node:fs';
import * as path from 'node:path';
import { Command, StatefulObject } from 'cdktf-stateful';
import { sweep, uniqueName } from 'cdktf-stateful/testing';
import { ROOT, steps } from './support';
import { CdktfApp } from './support/cdktf-app';

test('the example passes under node:test, from the packed package', async () => {
  const app = new CdktfApp().installUnpacked();
  app.write('note.test.mjs', fs.readFileSync(path.join(ROOT, 'examples/testing/note.test.mjs'), 'utf8'));
  expect((await app.run([process.execPath, '--test', '--test-reporter=tap', 'note.test.mjs'])).output).toMatch(/# pass 1\n# fail 0/);
});

const generating = (onDelete = 'true') => (stack) => new StatefulObject(stack, 'thing', {
  desired: {},
  onCreate: Command.shell('echo \'{"once":"a"}\' > "$STATEFUL_OUTPUT"'),
  onRead: Command.shell('echo {}'),
  onDelete: Command.shell(onDelete),
});

test('an import step names what read does not give back, unless that is ignored', async () => {
  const address = 'stateful_object.thing';
  await expect(
    steps({ steps: [{ stack: generating(), checkImport: { address, ignore: ['outputs.once'] } }, { checkImport: { address } }] }),
  ).rejects.toThrow(/^Step 2 of 2 failed: Importing stateful_object.thing gave other values than apply did for: outputs.once\.$/);
});

test('state is kept when the final destroy fails', async () => {
  const message = await steps({ steps: [{ stack: generating('exit 3') }] }).then(() => '', (error) => error.message);
  const [, directory] = /The state is kept: run destroy in (.*)\/cdktf\.out/.exec(message)!;
  expect(fs.readFileSync(path.join(directory, 'terraform.tfstate'), 'utf8')).toContain('stateful_object');
  fs.rmSync(path.dirname(directory), { recursive: true });
});

test('a misspelt check is refused before any step runs', async () => {
  const first = { stack: generating(), before: jest.fn() };
  await expect(steps({ steps: [first, { expectAction: {} }] } as never)).rejects.toThrow(/^Step 2 has "expectAction".* expectActions,/);
  await expect(steps({ steps: [first], checkDestroy: jest.fn() } as never)).rejects.toThrow(/has "checkDestroy".* checkDestroyed,/);
  expect(first.before).not.toHaveBeenCalled();
});

test('a sweep removes only old objects with a unique name, and goes on after a failure', async () => {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - 2 * 3600_000);
  const [old, stuck, prefixed] = [uniqueName(), uniqueName(), `db-${uniqueName()}.json`];
  clock.mockRestore();
  const names = new Set([stuck, old, prefixed, uniqueName(), 'production', 'tftest', `x${old}`]);
  const remove = (name: string) => (name === stuck ? Promise.reject(new Error('in use')) : names.delete(name));
  await expect(sweep({ list: () => names, remove })).rejects.toThrow(`${stuck}: Error: in use`);
  expect([names.size, names.has(old), names.has(prefixed)]).toEqual([5, false, false]);
});
