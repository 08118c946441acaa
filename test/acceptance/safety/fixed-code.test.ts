import { addressOf, isClassic, isPlain, isTyped, Member, members } from './support/members';
import { programs, SHELL } from './support/programs';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { usualTools } from '../support';

type Code = 'first' | 'fixed';

/** The objects of an app before and after its read and delete were fixed. */
function app(code: Code) {
  const text = { program: () => ({ shell: `CODE=${code}; ${SHELL}` }) };
  return {
    /** State keeps their code. */
    stored: [
      ...members('file', ['map', 'string', 'commands', 'module', 'worker', 'hcl_map', 'hcl_commands']),
      ...members('shell', ['map', 'commands', 'typed', 'hcl_map', 'hcl_commands', 'defined'], text),
    ],
    /** State keeps only the paths of a type's files. */
    defined: members('file', ['typed', 'typed_module', 'defined']),
    rotated: members('rotated', ['map', 'commands', 'worker', 'typed'], { secrets: { NOTE: 'TOKEN' } }),
  };
}

const { stored, defined, rotated } = app('fixed');
const codesOf = (run: Run, member: Member, wanted: string) =>
  run.eventsOf(member).filter(({ event }) => event === wanted).map(({ code }) => code);

/** Applies the first code, breaks its read and delete, and writes the fixed code without applying it. */
async function brokenWorld(terraform: string, all: (code: Code) => Member[]): Promise<World> {
  const world = new World(terraform);
  world.space.env.TOKEN = 'the-first-token';
  world.configure(all('first'));
  (await world.apply()).succeeded();
  world.space.env.TOKEN = 'the-second-token';
  Object.entries(programs('fixed')).forEach(([file, content]) => world.space.write(file, content));
  world.configure(all('fixed'));
  for (const event of ['read', 'delete']) world.mark([...stored, ...defined], `broken-${event}`);
  return world;
}

describe.each(usualTools())('with $name', ({ terraform }) => {
  test.concurrent('a broken read or delete is fixed by an apply, which runs no command but read', async () => {
    const world = await brokenWorld(terraform, (code) => Object.values(app(code)).flat());
    const refreshed = await world.apply(['-refresh-only']);
    // The read of a construct's map or string is a data source, which has the configuration's code.
    const fromState = stored.filter((member) => !isClassic(member));
    expectEach(fromState, (member) => refreshed.errorsOf(member), textWith('The read is broken'));

    const applied = (await world.apply()).succeeded();
    expectEach(fromState, (member) => applied.warningsOf(member), textWith('goes on without a refresh', 'The read is broken'));
    expectEach([...stored, ...defined, ...rotated], (member) => applied.changesOf(member), []);

    const destroyed = (await world.destroy()).succeeded();
    expectEach([...stored, ...defined], (member) => codesOf(destroyed, member, 'delete'), ['fixed']);
    expectEach(rotated, (member) => destroyed.eventsOf(member).at(-1)?.note, 'the-second-token');
    expect(destroyed.objects).toEqual({});
  });

  test.concurrent('without an apply, only the resources that STATEFUL_USE_CURRENT_CODE names run the new code', async () => {
    const constructs = (code: Code) => app(code).stored.filter((member) => !isPlain(member));
    const world = await brokenWorld(terraform, constructs);
    const [named, others] = [true, false].map((typed) => constructs('fixed').filter((it) => (isTyped(it) || isClassic(it)) === typed));

    const failed = await world.destroy();
    const advice = (member: Member) => textWith('The delete is broken', `STATEFUL_USE_CURRENT_CODE='${addressOf(member)}'`);
    expectEach(constructs('fixed'), (member) => failed.errorsOf(member), advice);

    const narrow = await world.destroy([], { STATEFUL_USE_CURRENT_CODE: named.map(addressOf).join(',') });
    expectEach(named, (member) => [codesOf(narrow, member, 'delete'), narrow.filesOf(member)], [['fixed'], []]);
    expectEach(others, (member) => [codesOf(narrow, member, 'delete'), narrow.filesOf(member)], ({ name }) => [['first'], [name]]);

    const forced = (await world.destroy([], { STATEFUL_USE_CURRENT_CODE: '1' })).succeeded();
    expect([forced.objects, forced.state.resources]).toEqual([{}, []]);
  });

  test.concurrent('a read whose answer is not understood is an error, and not gone', async () => {
    const confused = members('confused', ['commands', 'script', 'typed', 'hcl_map', 'defined', 'universe']);
    const world = new World(terraform);
    world.configure(confused);
    (await world.apply()).succeeded();
    world.mark(confused, 'real', () => '<html>Sign in</html>');
    const planned = await world.plan();
    expectEach(confused, (member) => [planned.errorsOf(member), planned.actionsOf(member)], [textWith('read failed'), []]);
  });

  test.concurrent('a delete that no apply has recorded fails the destroy, and keeps state', async () => {
    const all = members('late', ['map', 'commands', 'typed', 'hcl_map', 'hcl_commands']);
    const world = new World(terraform);
    world.configure(all.map((member) => ({ ...member, without: 'delete' })));
    (await world.apply()).succeeded();
    world.configure(all.map((member) => ({ ...member, desired: { size: 'large' } })));
    const refused = await world.destroy();
    expectEach(all.filter((it) => !isTyped(it)), (member) => refused.errorsOf(member), textWith('delete has never been applied'));
    const typed = await world.destroy(['-refresh=false', '-target=stateful_typed_late.typed_late']);
    expect(typed.diagnostics('error')).toEqual([textWith('delete was not run', 'apply them first')]);
    expectEach(all, (member) => [typed.filesOf(member), Boolean(typed.instanceOf(member))], ({ name }) => [[name], true]);

    (await world.apply()).succeeded();
    expect((await world.destroy()).succeeded().objects).toEqual({});
  });
});
