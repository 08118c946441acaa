import { spawnSync } from 'node:child_process';
import { Kind, Member, members } from './support/members';
import { javaScript, methods, programs, worker } from './support/programs';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { CLI, usualTools, workspace } from '../support';

const moduleWith = (create: string) => `${javaScript()}export default { ...${methods('read', 'update', 'delete')}, ${create} };`;

/** The line and a fast reply are one write, so they arrive together. */
const strayLine = (speed: string) => javaScript() + worker(`(reply, event) => {
  const stray = event === 'create' ? '{"level":"info"}\\n' : '';
  if (${speed === 'fast'}) return process.stdout.write(stray + reply);
  process.stdout.write(stray);
  setTimeout(() => process.stdout.write(reply), stray ? 500 : 0);
}`);

const FILES = {
  'bad-result.mjs': moduleWith(`async create(call) {
    const outputs = await run('create', call);
    outputs.url = { nan: NaN, cycle: outputs, large: 'x'.repeat(9 << 20) }[call.desired.size];
    return outputs;
  }`),
  // The culprit waits until nine other creates are in flight, and they wait until it has rejected a promise that nothing awaits.
  'stray-rejection.mjs': `let inFlight = 0;
  let rejected = false;
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const until = async (condition) => {
    for (let tries = 0; !condition(); tries++) {
      if (tries > 600) throw new Error('The ten creates were never in flight together.');
      await pause(100);
    }
  };
  ${moduleWith(`async create(call) {
    const outputs = await run('create', call);
    if (call.desired.name.endsWith('culprit')) {
      await until(() => inFlight === 9);
      Promise.reject(new Error('Nothing awaits this.'));
      await pause(200);
      rejected = true;
    } else {
      inFlight++;
      await until(() => rejected);
    }
    return outputs;
  }`)}`,
  'fast.mjs': strayLine('fast'),
  'slow.mjs': strayLine('slow'),
};

const MODULES: Kind[] = ['module', 'typed_module', 'hcl_module'];
const badResults = ['nan', 'cycle', 'large'].flatMap((size) => members(size, MODULES, { file: 'bad-result.mjs', desired: { size } }));
const tooLarge = members('too_large', ['commands', 'worker']);
const failedWithId = members('failed_with_id', ['commands', 'module', 'worker', 'typed', 'hcl_commands', 'defined']);
const failedWithNoId = members('failed_with_no_id', ['commands', 'module', 'worker', 'script', 'typed', 'hcl_commands', 'universe']);
const culprit = members('culprit', ['module'], { file: 'stray-rejection.mjs' });
const bystanders = [...'123456789'].flatMap((index) =>
  members(`bystander_${index}`, [Number(index) > 6 ? 'typed_module' : 'module'], { file: 'stray-rejection.mjs' }));
const [fast, slow] = ['fast', 'slow'].flatMap((speed) => members(speed, ['worker'], { file: `${speed}.mjs` }));

describe.each(usualTools('the oldest Terraform'))('with $name', ({ terraform }) => {
  let applied: Run;
  let destroyed: Run;
  const recorded = (member: Member) => {
    const instance = applied.instanceOf(member);
    return { id: instance?.attributes.id, status: instance?.status, left: destroyed.filesOf(member) };
  };

  beforeAll(async () => {
    const world = new World(terraform, FILES);
    world.configure([...badResults, ...tooLarge, ...failedWithId, ...failedWithNoId, ...culprit, ...bystanders, fast, slow]);
    world.mark(tooLarge, 'report', ({ name }) => JSON.stringify({ id: name, url: 'x'.repeat(9 << 20) }));
    world.mark([...failedWithId, ...failedWithNoId], 'broken-create');
    world.mark(failedWithNoId, 'report');
    applied = await world.apply();
    destroyed = await world.destroy();
  });

  test.each([
    ['beside a value that cannot be stored', [...badResults, ...tooLarge]],
    ['before it fails', failedWithId],
  ])('an object whose create gives an ID %s is tainted under that ID, and is deleted', (_, all) => {
    expectEach(all, recorded, ({ name }) => ({ id: name, status: 'tainted', left: [] }));
    destroyed.succeeded();
  });

  test('a create that fails with no ID says that it may have made something', () => {
    expectEach(failedWithNoId, (member) => applied.errorsOf(member), textWith('may have'));
  });

  test('a stray promise rejection in a module lets the other creates finish', () => {
    const outcome = (member: Member) => ({ ...recorded(member), errors: applied.errorsOf(member) });
    expectEach(bystanders, outcome, ({ name }) => ({ id: name, left: [], errors: '' }));
  });

  test('a worker\'s stray line has the same outcome before a fast reply as before a slow one', () => {
    const outcome = (member: Member) => {
      const { id, ...rest } = recorded(member);
      return { ...rest, tracked: id === member.name, left: rest.left.length, failed: applied.errorsOf(member) !== '' };
    };
    expectEach([fast, slow], (member) => applied.changesOf(member), ['create']);
    expect(outcome(fast)).toEqual(outcome(slow));
  });
});

test('check gives a worker\'s stray line the same verdict before a fast reply as before a slow one', () => {
  const { directory, env } = workspace({ files: { ...programs(), ...FILES } });
  const [fastResult, slowResult] = [fast, slow].map(({ name, file }) => spawnSync(
    process.execPath,
    [CLI, 'check', '--worker', `exec node ${file}`, '--desired', JSON.stringify({ lookup: 'id', name })],
    { cwd: directory, env: { ...process.env, ...env, STORE: directory }, encoding: 'utf8' },
  ));
  // 2 would be a command line that `check` refuses.
  expect([0, 1]).toContain(slowResult.status);
  expect(fastResult.status).toBe(slowResult.status);
});
