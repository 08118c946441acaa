import { Fn, TerraformVariable } from 'cdktf';
import { Command, StatefulMap } from 'cdktf-stateful';
import { FILE, fileMap, fileString } from './support';
import { steps, workspace } from '../support';
import { expectRan, flat, until } from '../support/objects';
import { seeded } from '../../support/random';

test('code, options, names and the checkout can change, and nothing runs', async () => {
  const space = workspace({ files: { 'scripts/a.sh': FILE.write } });
  const broken = { onRead: Command.shell('test -f "$NAME" || exit 44; cat "$NAME"'), onDelete: Command.shell('exit 1') };
  space.synth((stack) => {
    fileMap(stack, 'thing', { a: '1' }, { onUpdate: Command.script('scripts/a.sh'), ...broken });
    fileString(stack, 'old', 'x', { onRead: undefined, count: 1 });
  });
  await space.apply();
  expectRan(space, 'create thing', 'create old');

  const edited = (desired, props = {}) => (stack) => {
    const options = { timeoutSeconds: 50, retries: 1, lockName: 'lock', environment: { MORE: 'x' }, goneExitCodes: [44, 45] };
    fileMap(stack, 'thing', desired, { onUpdate: Command.script('bin/a.sh'), ...broken, ...options, ...props });
    fileString(stack, 'new', 'x', { onRead: undefined, count: 1, environment: { NAME: 'old' } }).moveFromId('stateful_string.old');
  };
  space.remove('scripts');
  space.write('bin/a.sh', FILE.write);
  space.synth(edited({ a: '1' }));
  await space.apply();
  expectRan(space);

  const copy = space.copy();
  copy.synth(edited({ a: '1' }));
  expect((await copy.plan()).empty).toBe(true);

  space.write('bin/a.sh', `${FILE.write}; echo edited >> events`);
  space.synth(edited({ a: '2' }));
  await space.apply();
  expectRan(space, 'update thing', 'edited');

  // From here on the read and the delete in state both fail.
  space.write('moved', space.read('thing'));
  space.remove('thing');
  space.write('thing/in-the-way', '');
  space.synth(edited({ a: '2' }, { onRead: Command.shell('cat moved'), onDelete: Command.shell('rm moved') }));
  await space.apply();
  await space.destroy();
  expectRan(space, 'delete old');
  expect(space.exists('moved')).toBe(false);
});

test('drift is shown by key each time, and repaired, ignored or warned of', () => {
  const twenty = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`key${index}`, `value${index}`]));
  const drift = {
    before: (space) => {
      space.write('twenty', JSON.stringify({ ...twenty, key7: 'broken' }));
      space.write('typed', '{"port":8080,"on":true}');
      space.write('ignoring', '{"a":"other","b":"2"}');
      space.write('fixed', '{"a":"other"}');
      space.write('line', 'text\r\n');
      space.write('empty', '\n');
      space.write('ended', 'text');
    },
    args: ['-var=real=other'],
    check: (space, { output }) => {
      expectRan(space, 'update twenty', 'update ended', 'update given');
      expect(flat(output)).toContain('+ "key7" = { + desired = "value7" + real = "broken" }');
      expect(output).not.toContain('key8');
      expect(flat(output)).toMatch(/Warning: test\/fixed has drifted .* a: real "other", desired "1"/);
      expect(space.read('ended')).toBe('text\n');
    },
    expectNonEmptyPlan: true,
  };
  return steps({
    steps: [
      {
        stack: (stack) => {
          fileMap(stack, 'twenty', twenty);
          fileMap(stack, 'typed', { port: '8080', on: 'true' });
          fileMap(stack, 'ignoring', { a: '1' }, { ignoreDrift: ['a', 'b'] });
          fileMap(stack, 'fixed', { a: '1' }, { onCreate: Command.shell(FILE.write), onUpdate: undefined });
          Object.entries({ line: 'text', empty: '', ended: 'text\n' }).forEach(([name, text]) => fileString(stack, name, text));
          const real = new TerraformVariable(stack, 'real', { default: 'x' }).stringValue;
          fileString(stack, 'given', 'x', { onRead: undefined, real });
        },
        check: (space) => {
          expect(['line', 'empty', 'ended'].map((name) => space.read(name))).toEqual(['text', '', 'text\n']);
          space.remove('events');
        },
      },
      drift,
      drift,
    ],
  });
});

test('400 KiB arrive whole at create, update and delete', () => {
  const below = seeded(1);
  const character = () => String.fromCharCode(40 + below(80));
  const noise = () => Array.from({ length: 400 * 1024 }, character).join('');
  const [first, second] = [noise(), noise()];
  const step = (value) => ({
    stack: (stack) => fileMap(stack, 'big', { value }, { onDelete: Command.shell('cat > deleted') }),
    check: (space) => expect(JSON.parse(space.read('big')).value === value).toBe(true),
  });
  return steps({
    steps: [step(first), step(second)],
    checkDestroyed: (space) => expect(JSON.parse(space.read('deleted')).value === second).toBe(true),
  });
});

test('progress shows while create runs', async () => {
  const space = workspace();
  const onCreate = Command.shell('echo "$WORD so far"; until test -f go; do sleep 0.05; done', { timeoutSeconds: 120 });
  space.synth((stack) => new StatefulMap(stack, 'slow', { desired: {}, onCreate, environment: { WORD: 'good' } }));
  const running = await space.start(['apply', '-auto-approve', '-no-color']);
  await until(() => running.output().includes('good so far'), 'the progress shows');
  space.write('go', '');
  expect((await running.done).exitCode).toBe(0);
});

test('a token whose value is over the limit is refused before anything runs', () => steps({
  files: { big: 'x'.repeat(513 * 1024) },
  steps: [{
    stack: (stack) => fileString(stack, 'thing', Fn.file('../../../big')),
    expectError: /512 KiB/,
    check: (space) => expectRan(space),
  }],
}));
