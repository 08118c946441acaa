import { attemptOn, write } from './support';
import { heldTimeLimit } from '../../support/time-limit';
import { isRunning, until, written } from '../process/support';

describe('an uncaught error in a module', () => {
  /** Create runs `fault` for the object `bad`, and takes a while for every object. For a one-letter one, it outlasts the error. */
  function creating(fault: string, top = '', delay = 300) {
    const module = write('a.cjs', `${top}; exports.create = async ({ desired }) => {
      if (desired.length === 1) await new Promise((go) => process.once('uncaughtException', go));
      if (desired === 'bad') { ${fault}; }
      await new Promise((go) => setTimeout(go, ${delay}));
      return { id: desired, pid: String(process.pid) };
    };`);
    return (desired: string) => attemptOn({ handler: { module } }, 'create', { desired });
  }

  test.each([
    'Promise.reject(new Error("stray"))',
    'setTimeout(() => { throw new Error("stray"); })',
  ])('is shown, lets every call finish and retires the process: %s', async (fault) => {
    const create = creating(fault);
    await create('first');
    const names = [...'abcdefgh', 'bad'];
    const ends = await Promise.all(names.map(create));
    expect(ends.map(({ result }) => result?.id)).toEqual(names);
    for (const { log } of ends) expect(log).toContain('The module has an uncaught error: stray');
    expect(ends.flatMap(({ warnings }) => warnings)).toHaveLength(1);
    await until(() => !isRunning(ends[0].result.pid));
    expect((await create('later')).result.id).toBe('later');
  });

  test('is shown when its call returns at once, or has ended', async () => {
    expect((await creating('Promise.reject(new Error("stray")); return {}')('bad')).log).toContain('stray');
    const { warnings } = await creating('setTimeout(() => { throw new Error("late"); }, 100); return {}')('bad');
    await until(() => warnings.join().includes('late'));
  });

  test.each([
    ['await new Promise(() => setTimeout(() => { throw new Error("stray"); }))', ''],
    ['await new Promise(() => queue.push(1))', 'const queue = []; setTimeout(() => { throw new Error("stray"); }, 200)'],
  ])('fails only the call that it leaves waiting: %s', async (fault, top) => {
    const [bad, good] = await Promise.all(['bad', 'good'].map(creating(fault, top)));
    expect(bad).toMatchObject({ message: 'The module cannot finish after an uncaught error: stray', notStarted: false });
    expect(good.result.id).toBe('good');
  });

  test('is in the log of a call that it leaves waiting until its time limit, while the process has other work', async () => {
    const module = write('a.cjs', `setInterval(() => {}, 1000);
      exports.create = () => new Promise(async () => { require('fs').writeFileSync('called', '\\n'); throw new Error("stray"); });`);
    const limit = heldTimeLimit();
    const outcome = attemptOn({ handler: { module, timeout_seconds: limit.seconds } }, 'create');
    await written('called');
    limit.expire();
    expect(await outcome)
      .toMatchObject({ message: expect.stringContaining('timed out'), log: expect.stringContaining('uncaught error: stray') });
  });

  test('does not fail a slow call that raised it and still has work', async () => {
    expect((await creating('Promise.reject(new Error("stray"))', '', 1000)('bad')).result.id).toBe('bad');
  });
});

describe('a line of a worker that is not meant as a reply', () => {
  const STRAY = [
    '{"level":"info","msg":"creating"}',
    '{"level":"info","call":1}',
    '{"result":{"id":"wrong"}}',
    '{"error":"will retry"}',
    '{"call":99,"result":{"id":"wrong"}}',
    '{"call":1,"event":"create","desired":{},"outputs":{"id":"wrong"}}',
    '{\'name\': \'rex\'}',
  ];

  test.each([
    'cat stray reply > both; cat both',
    'cat stray; sleep 0.3; cat reply',
    'cat stray reply | dd bs=1 2> /dev/null',
  ])('is log at any speed: %s', async (printing) => {
    write('stray', `${STRAY.join('\n')}\n`);
    write('reply', '{"call":1,"result":{"id":"right"}}\n');
    const { result, log } = await attemptOn({ handler: { shell: `read call; ${printing}; cat > /dev/null` } }, 'create');
    expect(result).toEqual({ id: 'right' });
    for (const line of STRAY) expect(log).toContain(line);
  });

  test('is not quoted when values are sensitive', async () => {
    const shell = 'read call; echo \'{"result":"hush"}\'; echo \'{"call":1}\'; cat > /dev/null';
    const { log } = await attemptOn({ handler: { shell }, sensitive: true }, 'create');
    expect(log).toBe('Ignored a line that is not a reply (it has no "call")\n');
  });
});

test.each([
  ['echo \'{"call":1,"result":{"id":"a"},"took":1}\'', { id: 'a' }],
  ['echo \'{"call":1,"result":{"id":"a","b":NaN}}\'', undefined],
  ['printf \'{"call":1,"result":{"id":"a","b":"\'; head -c 30000000 /dev/zero; echo \'"}}\'', undefined],
])('a broken reply fails only its own call: %s', async (broken, outputs) => {
  const shell = `read call; read call; ${broken}; sleep 0.2; echo '{"call":2,"result":{"id":"b"}}'; cat > /dev/null`;
  expect(await Promise.all([1, 2].map(() => attemptOn({ handler: { shell } }, 'create'))))
    .toMatchObject([{ outputs, message: expect.stringContaining('wrote a line') }, { result: { id: 'b' } }]);
});
