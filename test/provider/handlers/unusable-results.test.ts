import { createServer } from 'node:http';
import { attemptOn, write } from './support';
import { Settings } from '../../../provider/settings/settings';
import { freePort, listen } from '../../support/loopback';

const ID = 'e\u0301-7';
const kept = { outputs: { id: ID } };

describe('a module keeps its ID', () => {
  const UNUSABLE = {
    nan: '{ a: NaN, id }',
    cycle: '((o) => o.a = o)({ id })',
    deep: '{ a: JSON.parse("[".repeat(100) + "]".repeat(100)), id }',
    large: '{ a: "x".repeat(9e6), id }',
    getter: '{ get a() { throw Object.create(null); }, id }',
    toJSON: '{ id, toJSON() { throw new Error("no"); } }',
    renamed: '{ id: "inner", toJSON: () => ({ a: NaN, id }) }',
  };
  const fail = (event: 'create' | 'update', body: string) => {
    const text = `const id = '${ID}'; exports.update = () => { ${body} };`;
    return attemptOn({ handler: { module: write('a.cjs', text) } }, event);
  };

  test.each(Object.entries(UNUSABLE))('beside a result or thrown outputs that are unusable: %s', async (_name, value) => {
    const returned = await fail('create', `return ${value};`);
    expect([returned.outputs, returned.done, returned.notStarted]).toEqual([{ id: ID }, true, undefined]);
    const thrown = await fail('update', `throw Object.assign(new Error('half'), { outputs: ${value} });`);
    expect([thrown.outputs, thrown.done, thrown.message]).toEqual([{ id: ID }, false, 'The module failed: half']);
  });

  test.each([
    'return { a: "x".repeat(3e7), id };',
    'throw Object.assign(new Error("x".repeat(3e7)), { outputs: { id } });',
  ])('on a line that overflows: %s', async (body) => {
    expect(await fail('create', body)).toMatchObject({ ...kept, message: expect.stringContaining('over the limit') });
  });

  test('beside an error that cannot be shown', async () => {
    const body = 'throw Object.defineProperty(Object.assign(new Error(), { outputs: { id } }), "message", { get() { throw 1; } });';
    expect(await fail('create', body)).toMatchObject(kept);
  });

  test.each(['{ a: { id }, b: NaN }', '{ id: NaN }', '{ id: [id], b: NaN }'])('but gets none from %s', async (value) => {
    expect(await fail('create', `return ${value};`)).toMatchObject({ outputs: undefined, done: true });
  });
});

describe('a worker keeps its ID', () => {
  const replying = (line: string | Buffer, then = 'echo; cat > /dev/null') => {
    write('line', line);
    return attemptOn({ handler: { shell: `read call; cat line; ${then}` } }, 'create');
  };

  test.each([
    ['another key', `{"call":1,"result":{"id":"${ID}"},"took":5}`],
    ['large outputs', `{"call":1,"error":"half","outputs":{"a":"${'x'.repeat(9e6)}","id":"${ID}"}}`],
  ])('beside %s', async (_name, line) => {
    const { outputs, done, notStarted } = await replying(line);
    expect([outputs, Boolean(done), Boolean(notStarted)]).toEqual([{ id: ID }, false, false]);
  });

  test('when it dies before the end of its line', async () => {
    expect(await replying(`{"call":1,"result":{"id":"${ID}"}}`, 'exit 3'))
      .toMatchObject({ ...kept, message: expect.stringContaining('exited with code 3'), notStarted: false });
  });

  test.each([
    [`{"result":{"a":NaN,"id":"${ID}"},"call":1}`, 'found NaN'],
    [`{"call":1,"error":"half","outputs":{"id":"${ID}",'a':1}}`, 'single quote'],
    [`{"call":1,"result":{"id":"${ID}","a":"b`, 'cut off'],
  ])('but gets none from a line that is not JSON, which fails the call: %s', async (line, cause) => {
    expect(await replying(line, 'echo; sleep 0.2'))
      .toMatchObject({ outputs: undefined, notStarted: false, message: expect.stringContaining(cause) });
  });

  test('when the reply follows a line that failed the call', async () => {
    expect(await replying('{"call":1,"err":"slow"}\n', `sleep 0.3; echo '{"call":1,"result":{"id":"${ID}"}}'; cat > /dev/null`))
      .toMatchObject({ ...kept, message: expect.stringContaining('keys must be among') });
  });

  test('beside invalid bytes, but never an ID that holds them', async () => {
    expect(await replying(Buffer.from('{"call":1,"result":{"a":"\xe9","id":"7"}}', 'latin1'))).toMatchObject({ result: { id: '7' } });
    expect(await replying(Buffer.from('{"call":1,"result":{"id":"\xe9"}}', 'latin1'), 'echo; sleep 0.2'))
      .toMatchObject({ outputs: undefined, message: expect.stringContaining('not valid UTF-8') });
  });
});

describe('a command keeps its ID', () => {
  const running = (shell: string) => attemptOn({ on_create: { shell } }, 'create');

  test('beside too much, whether it succeeds or fails', async () => {
    write('output', `{"a":"${'x'.repeat(20_000)}","id":"${ID}"}`);
    expect(await running('cat output > "$STATEFUL_OUTPUT"')).toMatchObject({ ...kept, done: true });
    expect(await running('cat output > "$STATEFUL_OUTPUT"; exit 1')).toMatchObject({ ...kept, notStarted: false });
  });

  test.each([
    `{"a":NaN,"id":"${ID}"}`,
    `{"id":"${ID}","a":"b`,
  ])('but gets none from text that is not JSON: %s', async (output) => {
    write('output', output);
    expect(await running('cat output > "$STATEFUL_OUTPUT"')).toMatchObject({ outputs: undefined, done: true });
    expect(await running('cat output > "$STATEFUL_OUTPUT"; exit 1')).toMatchObject({ outputs: undefined, notStarted: false });
  });

  test('and is stopped when its file overflows', async () => {
    expect(await running('head -c 99999 /dev/zero > "$STATEFUL_OUTPUT"; sleep 600'))
      .toMatchObject({ outputs: undefined, message: expect.stringContaining('limit') });
  });
});

describe('notStarted', () => {
  const notStarted = async (settings: Settings, signal?: AbortSignal) => {
    const { message, notStarted: flag } = await attemptOn(settings, 'create', { signal });
    expect(message).toBeDefined();
    return flag === true;
  };

  test.each([
    [{ exec: ['no-such-program'] }, true],
    [{ script: 'no-such-script' }, true],
    [{ shell: 'true', secrets: { A: { environment: 'NO_SUCH_VARIABLE' } } }, true],
    [{ shell: 'true', secrets: { A: { provider: 'none' } } }, true],
    [{ shell: 'true', secrets: { A: { command: { shell: 'exit 1' } } } }, true],
    [{ shell: 'exit 127' }, false],
  ])('for the command or worker %j is %s', async (command, expected) => {
    expect([await notStarted({ on_create: command }), await notStarted({ handler: command })]).toEqual([expected, expected]);
  });

  test('holds after a cancellation before the start, and for a module that does not load', async () => {
    expect(await notStarted({ on_create: { shell: 'true' } }, AbortSignal.abort())).toBe(true);
    expect(await notStarted({ handler: { shell: 'true' } }, AbortSignal.abort())).toBe(true);
    expect(await notStarted({ handler: { module: write('a.cjs', 'throw 1;') } })).toBe(true);
  });

  const api = (port: number): Settings =>
    ({ handler: { http: { base_url: `http://127.0.0.1:${port}`, create: { method: 'POST', path: '/pets' } } } });

  test('holds when the connection is refused', async () => expect(await notStarted(api(await freePort()))).toBe(true));

  test.each([[422, true], [500, false], [202, false], [0, false]])('after a POST that gets %d is %s', async (status, expected) => {
    const server = createServer((request, response) => {
      if (status === 0) response.destroy();
      else response.writeHead(request.method === 'POST' ? status : 403, { location: '/job' }).end();
    });
    expect(await notStarted(api(await listen(server))).finally(() => server.close())).toBe(expected);
  });
});
