import * as fs from 'node:fs';
import { Event } from '../../../provider/settings/settings';
import { attemptOn, open, provider } from '../../provider/handlers/support';
import { here } from '../../provider/process/support';
import { until } from '../../support/until';
import { ROOT, tool } from '../support';
import { CdktfApp } from '../support/cdktf-app';

const app = new CdktfApp();
const settings = { handler: { exec: [app.path('program')], methods: ['ready', 'validate', 'normalize', 'upgrade', 'list'] } };
const run = (event: Event, desired: string, signal?: AbortSignal) => attemptOn(settings, event, { desired, signal });

// The module has no requirements, so this also shows that the package needs only the standard library.
beforeAll(async () => {
  app.write('go.mod', 'module example\n\ngo 1.25\n');
  fs.cpSync(`${ROOT}/go/worker`, app.path('worker'), { recursive: true });
  fs.cpSync(`${__dirname}/go-worker.go`, app.path('main.go'));
  await app.run([tool('go/bin/go'), 'build', '-o', 'program'], { GOROOT: undefined, GOTOOLCHAIN: 'local', CGO_ENABLED: '0' });
}, 180_000);

test('calls run at once, and each has its own log', async () => {
  for (const { result, log } of await Promise.all([1, 2, 3].map(() => run('read', 'together')))) {
    expect(result).toEqual({ got: 'together' });
    expect(log.match(/met 3/g)).toHaveLength(1);
  }
});

test('nothing that is printed is taken for a reply, and no child can read the calls', async () => {
  expect((await run('read', 'print')).result).toEqual({ got: 'print' });
});

test('numbers keep every digit', async () => {
  const numbers = '[123456789012345678901234567890,0.12345678901234567890123]';
  const real = await (await open(settings)).read({ id: '1', desired: provider.parseJson(numbers) });
  expect(provider.writeJson(real as never)).toBe(`{"got":${numbers}}`);
});

test('ErrGone is gone for read, and success for delete', async () => {
  expect((await run('read', 'gone')).result).toBe(provider.GONE);
  expect(await run('delete', 'gone')).not.toHaveProperty('message');
});

test.each<[Event, string, string]>([
  ['read', 'nil', 'Read returned nil'],
  ['read', 'joined', 'the object is gone'],
  ['delete', 'joined', 'the object is gone'],
  ['delete', 'exit', 'goroutine exited'],
  ['create', 'gone', 'the object is gone'],
  ['create', 'bytes', 'not valid UTF-8'],
  ['upgrade', 'any', 'has no such function'],
  ['list', 'no object', 'does not fit'],
])('%s of "%s" is neither success nor gone', async (event, desired, cause) => {
  expect((await run(event, desired)).message).toContain(cause);
});

test('a panic fails its own call alone, with its stack', async () => {
  const waiting = [1, 2].map(() => run('read', 'together'));
  expect(await run('read', 'panic'))
    .toMatchObject({ message: 'The worker failed: panic: no luck', log: expect.stringMatching(/main\.go:\d+/) });
  const others = await Promise.all([...waiting, run('read', 'together')]);
  expect(others.map(({ result }) => result)).toEqual(Array(3).fill({ got: 'together' }));
});

test.each([['half', 'half made'], ['nan', 'is not JSON']])('the ID outlives the failure "%s"', async (desired, cause) => {
  expect(await run('create', desired)).toMatchObject({ message: expect.stringContaining(cause), outputs: { id: '7' } });
});

test('cancellation reaches the context, and the ID is kept', async () => {
  const controller = new AbortController();
  const outcome = run('create', 'wait', controller.signal);
  await until(() => fs.existsSync(here('started')));
  controller.abort();
  expect(await outcome).toMatchObject({ message: expect.stringMatching(/cancel|interrupt/), outputs: { id: '7' } });
});

test('the optional methods are called', async () => {
  const lifecycle = await open(settings);
  expect((await run('ready', 'any')).result).toBe(true);
  expect((await run('validate', 'any')).result).toEqual([{ message: 'wrong' }]);
  expect(await provider.normalize(lifecycle, { a: 'b' })).toEqual({ was: { a: 'b' } });
  expect(await provider.list(lifecycle, {})).toEqual([]);
});
