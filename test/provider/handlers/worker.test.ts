import * as fs from 'node:fs';
import { open, provider, write } from './support';
import { HandlerSpec } from '../../../provider/settings/command';
import { failure, here, isRunning, until, written } from '../process/support';

const request = { id: '1', desired: {} };

/** One function, given a call's fields and its `signal`, as either kind of handler. */
const KINDS: Record<string, (name: string, method: string) => HandlerSpec> = {
  module: (name, method) => ({
    module: write(`${name}.cjs`, `const fs = require('fs'); exports.create = exports.read = exports.update = ${method};`),
  }),
  worker: (name, method) => ({
    exec: [process.execPath, write(`${name}.cjs`, `const fs = require('fs'), method = ${method}, calls = {};
      require('readline').createInterface({ input: process.stdin }).on('line', async (line) => {
        const { call, cancel, ...fields } = JSON.parse(line);
        if (cancel) return calls[cancel].abort();
        const { signal } = calls[call] = new AbortController();
        const reply = await (async () => method({ ...fields, signal }))()
          .then((result) => ({ result }), (error) => ({ error: error.message, outputs: error.outputs }));
        console.log(JSON.stringify({ call, ...reply }));
      });`)],
  }),
};

describe.each(Object.keys(KINDS))('a %s', (kind) => {
  const handlerOf = KINDS[kind];

  test('serves many objects at once from one process, though its secret is new each time', async () => {
    const method = `((waiting) => ({ environment }) => new Promise((resolve) => {
      if (waiting.push(() => resolve({ pid: String(process.pid), n: environment.N })) === 5) waiting.forEach((go) => go());
    }))([])`;
    const handler = { ...handlerOf('a', method), timeout_seconds: 20, secrets: { T: { command: { shell: 'echo token-$$' } } } };
    const names = [...'abcde'];
    const reals = await Promise.all(names.map(async (N) => (await open({ handler, environment: { N } })).read(request)));
    const { pid } = reals[0] as { pid: string };
    expect(reals).toEqual(names.map((n) => ({ pid, n })));
    await provider.closeWorkers();
    expect(isRunning(pid)).toBe(false);
  });

  test('fails alone when it crashes, blocks, hangs or floods, leaves no process, and starts again', async () => {
    const faults = {
      crash: 'process.exit(3)',
      block: 'for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)',
      hang: 'return new Promise(() => {})',
      flood: 'return new Promise(() => setInterval(() => console.log("x".repeat(9999)), 1))',
    };
    const healthy = await open({ handler: handlerOf('healthy', '() => ({ pid: String(process.pid) })') });
    const before = await healthy.read(request);
    await Promise.all(Object.entries(faults).map(async ([name, fault]) => {
      const handler = handlerOf(name, `({ id }) => { if (!id) return {}; fs.writeFileSync('${name}', process.pid + '\\n'); ${fault}; }`);
      const patient = await open({ handler });
      await patient.read({ desired: {} });
      const message = await failure((await open({ handler, timeout_seconds: name === 'crash' ? 20 : 1 })).read(request));
      expect(message).toMatch(name === 'crash' ? /exited with code 3/ : /timed out/);
      expect(message.length).toBeLessThan(5000);
      expect(isRunning(await written(name))).toBe(false);
      expect(await patient.read({ desired: {} })).toEqual({});
    }));
    expect(await healthy.read(request)).toEqual(before);
  });

  test('is retried, but not in create, whose ID is kept', async () => {
    const method = '() => { fs.appendFileSync("tries", "x"); throw Object.assign(new Error("busy"), { outputs: { id: "half" } }); }';
    const lifecycle = await open({ handler: handlerOf('a', method), retries: 1 });
    await expect(lifecycle.change('create', request)).rejects.toMatchObject({ outputs: { id: 'half' }, done: false });
    expect(await failure(lifecycle.change('update', request))).toContain('busy (attempt 2)');
    expect(fs.readFileSync(here('tries'), 'utf8')).toBe('xxx');
  });

  test('gets one call at a time under a lock', async () => {
    const method = `async () => {
      fs.appendFileSync('order', '('); await new Promise((go) => setTimeout(go, 50)); fs.appendFileSync('order', ')');
    }`;
    const settings = { handler: handlerOf('a', method), lock_name: here() };
    await Promise.all([1, 2, 3].map(async () => (await open(settings)).change('update', request)));
    expect(fs.readFileSync(here('order'), 'utf8')).toBe('()()()');
  });

  test('hears of Ctrl-C, and what it made by then is tracked', async () => {
    const method = '({ signal }) => new Promise((go) => { signal.onabort = () => go({ id: "late" }); fs.writeFileSync("started", ""); })';
    const controller = new AbortController();
    const creating = (await open({ handler: handlerOf('a', method) }, controller)).change('create', request);
    await until(() => fs.existsSync(here('started')));
    controller.abort();
    await expect(creating).rejects.toMatchObject({ outputs: { id: 'late' }, done: false });
  });

  test('shows no secret or sensitive value', async () => {
    const method = `({ secrets, desired }) => {
      console.log('log', secrets.A); console.error(process.env.B); throw new Error(secrets.A + ' ' + desired.key);
    }`;
    let logged = '';
    const lifecycle = await open({
      handler: { ...handlerOf('a', method), secrets: { B: { file: write('b', 'hunter-b') } } },
      secrets: { A: { file: write('a', 'hunter-a') } },
      sensitive: true,
    }, { log: (text) => (logged += text) });
    const message = await failure(lifecycle.read({ desired: { key: 'hunter\nc' } }));
    expect(message).toMatch(/failed: \(secret\) \(secret\)[^]*log \(secret\)/);
    expect(message + logged).not.toContain('hunter');
  });
});

describe('the lines of a worker', () => {
  const answering = (lines: string) => open({ handler: { shell: 'read call; cat lines' }, timeout_seconds: 10 })
    .finally(() => write('lines', lines));

  test.each([
    'Starting\n\n[1]\n{"call":1,"result":{"a":"b"}}\n',
    '\uFEFF{"call":"1","result":{"a":"b"},"error":null}\r\n',
    '{"call":1,"log":{"percent":5}}\n{"call":1,"log":null}\n{"call":1,"log":"last","result":{"a":"b"}}\n',
  ])('%j has a reply', async (lines) => {
    expect(await (await answering(lines)).read(request)).toEqual({ a: 'b' });
  });

  test.each([
    ['{\'call\': 1}', /not a reply[^]*\{'call': 1\}/],
    ['{"result":{}}', /no "call"/],
    ['{"call":2,"result":{}}', /not one that was sent/],
    ['{"call":{},"result":{}}', /not one that was sent/],
    ['{"call":1,"err":"denied"}', /keys must be among[^]*denied/],
    ['{"call":1,"error":"denied","done":true}', /keys must be among/],
    ['{"call":1,"error":{"code":5}}', /failed: \{"code":5\}/],
  ])('%s is never success', async (line, message) => {
    await expect((await answering(`${line}\n`)).change('update', request))
      .rejects.toMatchObject({ message: expect.stringMatching(message), done: false });
  });

  test.each([
    [{ exec: ['cat'], timeout_seconds: 0.5 }, /timed out[^]*not a reply/],
    [{ exec: ['true'] }, /exited with code 0 before it answered/],
    [{ exec: ['no-such-worker'] }, /no-such-worker/],
    [{ shell: 'head -c 100000000 /dev/zero' }, /line over the limit/],
    [{ shell: 'yes & cat > /dev/null', timeout_seconds: 0.5 }, /timed out/],
  ])('%j fails', async (handler, message) => {
    expect(await failure((await open({ handler })).change('update', request))).toMatch(message);
  });

  test('that are not messages are logged in order, and many at a time', async () => {
    const entries: string[] = [];
    const shell = `read line; yes | head -n 100000; echo '{"call":1,"log":"then"}'; echo last; echo '{"call":1,"result":{}}'; cat`;
    await (await open({ handler: { shell } }, { log: (text) => entries.push(text) })).read(request);
    expect(entries.join('')).toBe(`${'y\n'.repeat(100_000)}then\nlast\n`);
    expect(entries.length).toBeLessThan(1000);
  });
});
