import { writeFileSync } from 'node:fs';
import { attempt, here } from './support';

async function refusal(...args: Parameters<typeof attempt>): Promise<string | undefined> {
  const { failure } = await attempt(...args);
  expect(failure).toMatchObject({ kind: 'spawn', started: false });
  return failure?.message;
}

test.each([
  [['no-such-program'], '"no-such-program" was not found on the PATH'],
  [['./absent'], '"./absent" does not exist'],
  [['./plain'], 'permission to run "./plain" was denied'],
  [['./orphan'], 'the interpreter or loader that "./orphan" asks for was not found'],
  [['echo', 'a\0b'], 'its text or one of its arguments holds a NUL byte'],
  [[], 'no program is named'],
])('exec %j', async (argv, cause) => {
  writeFileSync(here('plain'), '');
  writeFileSync(here('orphan'), '#!/no/such/shell\n', { mode: 0o700 });
  expect(await refusal({ kind: 'exec', argv })).toBe(`could not start: ${cause}`);
});

test('a bad working directory is not taken for a missing program', async () => {
  writeFileSync(here('file'), '');
  expect(await refusal('true', { workingDirectory: here('absent') })).toContain(`the working directory "${here('absent')}" does not exist`);
  expect(await refusal('true', { workingDirectory: here('file') })).toContain('is not a directory');
});

test('a bad variable is named, and its value is not shown', async () => {
  expect(await refusal('true', { environment: { BIG: 'x'.repeat(4 * 1024 * 1024) } }))
    .toContain('the largest is the variable BIG, with 4 MiB');
  expect(await refusal('true', { environment: { KEY: 'a\0b' } })).toBe('could not start: the variable KEY holds a NUL byte');
  expect(await refusal('true', { environment: { 'A=B': 'c' } })).toContain('"A=B" cannot be the name of a variable');
});
