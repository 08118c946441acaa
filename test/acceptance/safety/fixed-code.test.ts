import { isClassic, Member, members } from './support/members';
import { programs, SHELL } from './support/programs';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { usualTools } from '../support';

const TEXT_KINDS = ['map', 'commands', 'typed', 'defined'] as const;

/** The objects of an app before and after its read and delete were fixed. */
function app(code: 'first' | 'fixed') {
  const shell = (event: string) => `CODE=${event === 'read' || event === 'delete' ? code : 'first'}; ${SHELL}`;
  return {
    files: members('file', ['map', 'string', 'commands', 'module', 'worker', 'typed', 'typed_module', 'defined']),
    texts: [
      ...members('shell', TEXT_KINDS, { program: (event) => ({ shell: shell(event) }) }),
      ...members('argv', ['commands', 'typed'], { program: (event) => ({ exec: ['sh', '-c', shell(event)] }) }),
    ],
    added: members('added', ['map', 'commands', 'module', 'typed'], {
      environment: code === 'first' ? { STAGE: 'staging' } : { STAGE: 'prod', NOTE: 'added' },
    }),
    rotated: members('rotated', ['map', 'commands', 'worker', 'typed'], { secrets: { NOTE: 'TOKEN' } }),
    confused: members('confused', ['commands', 'script', 'typed', 'hcl_map', 'defined', 'universe']),
    // These may describe another object, so their stored code runs.
    doubtful: [
      ...members('all_text', TEXT_KINDS, { program: () => ({ shell: `CODE=${code}; ${SHELL}` }) }),
      ...members('options', ['map', 'commands', 'typed'], { environment: { NOTE: code }, program: (event) => ({ shell: shell(event) }) }),
    ],
  };
}

describe.each(usualTools())('with $name, after a synth with no apply', ({ terraform }) => {
  const { files, texts, added, rotated, confused, doubtful } = app('fixed');
  // The read of a map is a data source, which always has the last synth's code.
  const unreadable = doubtful.filter((member) => !isClassic(member));
  let planned: Run;
  let destroyed: Run;
  let forced: Run;
  const deletes = (run: Run, member: Member) => run.eventsOf(member).filter(({ event }) => event === 'delete');

  beforeAll(async () => {
    const world = new World(terraform);
    world.space.env.TOKEN = 'the-first-token';
    world.configure(Object.values(app('first')).flat());
    (await world.apply()).succeeded();

    world.space.env.TOKEN = 'the-second-token';
    Object.entries(programs('fixed')).forEach(([file, content]) => world.space.write(file, content));
    world.configure(Object.values(app('fixed')).flat());
    world.mark([...files, ...texts, ...unreadable], 'broken-read');
    world.mark(confused, 'real', () => '<html>Sign in</html>');
    planned = await world.plan();

    world.mark([...files, ...texts, ...doubtful], 'broken-delete');
    destroyed = await world.destroy(['-refresh=false']);
    forced = await world.destroy([], { STATEFUL_USE_CURRENT_CODE: '1' });
  });

  test.each([['a script or module', files], ['text that changed only in read and delete', texts]])('the fix to %s runs', (_, fixed) => {
    expectEach(fixed, (member) => [planned.errorsOf(member), planned.eventsOf(member)[0]?.code], ['', 'fixed']);
    expectEach(fixed, (member) => [deletes(destroyed, member).map(({ code }) => code), destroyed.filesOf(member)], [['fixed'], []]);
  });

  test('delete gets an added variable, and the stored value of a changed one', () => {
    const seen = (member: Member) => deletes(destroyed, member).map(({ file, note }) => [file, note]);
    expectEach(added, seen, ({ name }) => [[`staging.${name}`, 'added']]);
  });

  test('delete gets the present value of a secret', () => {
    expectEach(rotated, (member) => deletes(destroyed, member).map(({ note }) => note), ['the-second-token']);
  });

  test('a read whose answer is not understood is an error, and not gone', () => {
    expectEach(confused, (member) => [planned.errorsOf(member), planned.actionsOf(member)], [textWith('read failed'), []]);
  });

  test('a stored read that fails says how to run the other code', () => {
    expectEach(unreadable, (member) => planned.errorsOf(member), textWith('The read is broken', 'STATEFUL_USE_CURRENT_CODE=1'));
  });

  test('a stored delete that fails says so too, and keeps the object', () => {
    const outcome = (member: Member) => [destroyed.errorsOf(member), destroyed.filesOf(member), Boolean(destroyed.instanceOf(member))];
    expectEach(doubtful, outcome, ({ name }) => [textWith('STATEFUL_USE_CURRENT_CODE=1'), [name], true]);
  });

  test('STATEFUL_USE_CURRENT_CODE=1 runs the code and options of the last synth', () => {
    const seen = (member: Member) => deletes(forced, member).map(({ code, note }) => [code, note]);
    expectEach(doubtful, seen, ({ environment }) => [['fixed', environment?.NOTE ?? '']]);
    expect([forced.succeeded().objects, forced.state.resources]).toEqual([{}, []]);
  });
});
