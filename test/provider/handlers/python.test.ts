import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { attemptOn, open, provider, write } from './support';
import { Event } from '../../../provider/settings/settings';
import { until } from '../../support/until';
import { here } from '../process/support';

const python = execFileSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).trim();

function moduleOf(text: string, name = 'users.py', environment: Record<string, string> = { STATEFUL_PYTHON: python }) {
  return { handler: { module: write(name, text), environment } };
}

const run = (text: string, event: Event = 'read') => attemptOn(moduleOf(text), event);

test('plain and async functions get the fields of a call, and None from read means gone', async () => {
  const lifecycle = await open({
    environment: { STAGE: 'test' },
    ...moduleOf(`
async def update(call):
    return {"id": "7", "seen": [call.event, call.id, call.desired, call.previous, call.idempotency_key, call.environment["STAGE"]]}
def read(call):
    return {"name": call.outputs["name"]} if call.id == "7" else None
`),
  });
  expect(await lifecycle.change('create', { desired: { a: 'é' }, idempotencyKey: 'key' }))
    .toMatchObject({ id: '7', seen: ['create', null, { a: 'é' }, null, 'key', 'test'] });
  expect(await lifecycle.read({ id: '7', desired: {}, outputs: { name: 'x' } })).toEqual({ name: 'x' });
  expect(await lifecycle.read({ id: '8', desired: {} })).toBe(provider.GONE);
  expect(lifecycle.can('delete')).toBe(false);
});

test('the optional methods are found and called', async () => {
  const settings = moduleOf(`
def is_ready(call): return True
def validate(call): return [{"path": "a", "message": call.desired}]
def normalize(call): return {"a": call.value["a"].lower()}
def upgrade(call): return {"desired": {"version": str(call.version)}}
async def list(call): return [{"id": "1", **call.filter}]
`);
  const lifecycle = await open(settings);
  expect((await attemptOn(settings, 'ready')).result).toBe(true);
  expect(await provider.validate(lifecycle, { desired: 'wrong' })).toEqual([{ path: 'a', message: 'wrong' }]);
  expect(await provider.normalize(lifecycle, { a: 'B' })).toEqual({ a: 'b' });
  expect(await provider.upgrade(lifecycle, { id: '1', desired: {}, outputs: {} }, provider.parseJson('2')))
    .toMatchObject({ desired: { version: '2' } });
  expect(provider.writeJson(await provider.list(lifecycle, { a: 'b' }) as never)).toContain('"a":"b"');
});

test('numbers keep every digit, and common types become JSON', async () => {
  const lifecycle = await open(moduleOf(`
import dataclasses, datetime, enum
@dataclasses.dataclass
class Real:
    numbers: list
    types: list
    other: tuple
def read(call):
    return Real(call.desired, [type(n).__name__ for n in call.desired], (datetime.date(2020, 1, 2), enum.Enum("E", "a").a, 1e21))
`));
  const numbers = '[123456789012345678901234567890,0.1,0.12345678901234567890123,-0.00000001]';
  expect(provider.writeJson(await lifecycle.read({ id: '1', desired: provider.parseJson(numbers) }) as never))
    .toBe(`{"numbers":${numbers},"other":["2020-01-02",1,1000000000000000000000],"types":["int","float","Decimal","float"]}`);
});

test('calls run at once, and each has its own log', async () => {
  const settings = moduleOf(`
import asyncio, threading
barrier = threading.Barrier(4, timeout=20)
def create(call):
    print("before", call.desired)
    barrier.wait()
    print("after", call.desired, end="")
async def update(call):
    print("before", call.desired)
    await asyncio.get_running_loop().run_in_executor(None, barrier.wait)
    call.log("after", call.desired)
`);
  const events = ['create', 'create', 'update', 'update'] as const;
  const outcomes = await Promise.all(events.map((event, index) => attemptOn(settings, event, { desired: `n${index}` })));
  expect(outcomes).toEqual(events.map((_, index) => ({ result: null, log: `before n${index}\nafter n${index}\n`, warnings: [] })));
});

test('nothing that is printed is taken for a reply, and no child can read the calls', async () => {
  const { result } = await run(`
import ctypes, os, subprocess, sys
print("{ at import", end="")
def read(call):
    lies = "".join('{"call":%d,"result":null}\\n' % n for n in (1, 2))
    print(lies, "\\udcff")
    sys.stdout.buffer.write(lies.encode())
    sys.stdout.flush()
    ctypes.CDLL(None).write(1, lies.encode(), len(lies))
    subprocess.run(["sh", "-c", 'cat; printf %s "$0"', lies], check=True)
    child = os.fork()
    if child == 0:
        return None
    os.waitpid(child, 0)
    return {"input": sys.stdin.read()}
`);
  expect(result).toEqual({ input: '' });
});

test.each([
  ['plain', 'def create(call):\n    open("started", "w").close()\n    call.cancelled.wait()\n    return {"id": str(bool(call.cancelled))}'],
  ['async', `import asyncio, stateful_handler
async def create(call):
    open("started", "w").close()
    try:
        await asyncio.sleep(100)
    except asyncio.CancelledError:
        raise stateful_handler.HandlerError("stopped", {"id": "True"})`],
])('a cancelled %s create fails, and its ID is kept', async (_kind, text) => {
  const controller = new AbortController();
  const outcome = attemptOn(moduleOf(text), 'create', { signal: controller.signal });
  await until(() => fs.existsSync(here('started')));
  controller.abort();
  expect(await outcome).toMatchObject({ message: expect.stringMatching(/cancel|interrupt/), outputs: { id: 'True' } });
});

test('an error has the whole traceback, without the frames of the host', async () => {
  const { message, log } = await run(`def fetch():
    return {}["name"]
async def read(call):
    try:
        fetch()
    except KeyError as error:
        raise ValueError("no luck") from error
`);
  expect(message).toBe('The module failed: ValueError at users.py:7: no luck');
  expect(log).toMatch(/File "users.py", line 2, in fetch[^]*KeyError: 'name'[^]*File "users.py", line 7, in read/);
  expect(log).not.toContain('stateful_host');
});

test.each<[string, Event, string]>([
  ['import sys\ndef delete(call): sys.exit(0)', 'delete', 'SystemExit at users.py:2: 0'],
  ['import sys\nasync def read(call): sys.exit()', 'read', 'SystemExit'],
  ['import os\ndef read(call): os._exit(0)', 'read', 'exited with code 0 before it answered'],
  ['def delete(call): yield', 'delete', 'gave a generator'],
  ['async def work(): pass\nasync def delete(call): work()', 'delete', 'coroutine \'work\' was never awaited'],
  ['async def work(): raise OSError("late")\nasync def delete(call): return work()', 'delete', 'OSError at users.py:1: late'],
  ['from concurrent.futures import *\ndef delete(call): return ThreadPoolExecutor().submit(lambda: 1 / 0)', 'delete', 'ZeroDivisionError'],
  ['import threading\ndef read(call):\n t = threading.Thread(target=lambda: 1 / 0)\n t.start()\n t.join()', 'read', 'is not known whether'],
  ['def is_ready(call): pass', 'ready', 'did not say whether'],
  ['def read(call): pass\ndef destroy(call): pass', 'read', 'it has destroy but no delete'],
  ['def read(call): pass\ndef isReady(call): pass', 'read', 'it has isReady but no is_ready'],
  ['def read(call): pass\ndef delte(call): pass', 'read', 'it has delte but no delete'],
  ['def read(call): pass\ndelete = "x"', 'read', 'its delete is of type str'],
  ['from pprint import pformat as delete', 'delete', 'it imports delete from pprint'],
  ['class Users:\n def read(self, call): pass', 'read', 'at its top level'],
  ['def read(call) pass', 'read', 'SyntaxError'],
])('%j is neither success nor gone', async (text, event, cause) => {
  expect((await run(text, event)).message).toContain(cause);
});

test.each([
  ['return {"id": "7", "a": [float("nan")]}', 'the value at a[0] is NaN', true],
  ['return {"id": "7", "a": {1}}', 'the value at a is of type set', true],
  ['a = {"id": "7"}; a["a"] = a; return a', 'cannot hold a cycle', true],
  ['raise HandlerError("half", {"id": "7", "a": b""})', 'failed: half', false],
  ['try: raise HandlerError("half", {"id": "7"})\n    finally: 1 / 0', 'ZeroDivisionError', false],
])('the ID outlives %j', async (body, cause, done) => {
  expect(await run(`from stateful_handler import HandlerError\ndef create(call):\n    ${body}`, 'create'))
    .toMatchObject({ message: expect.stringContaining(cause), outputs: { id: '7' }, done });
});

test('a module can import the library that it is named after', async () => {
  const text = 'import colorsys\nfrom os import remove\ndef read(call): return {"has": hasattr(colorsys, "rgb_to_hls")}';
  expect((await attemptOn(moduleOf(text, 'colorsys.py'), 'read')).result).toEqual({ has: true });
});

test('a neighbour that state would lack is refused before create', async () => {
  write('neighbour.py', '');
  expect(await run('import neighbour\ndef create(call): pass', 'create'))
    .toMatchObject({ message: expect.stringMatching(/No module named 'neighbour'.*`bundle`.*STATEFUL_PYTHON/), notStarted: true });
});

test('STATEFUL_PYTHON or the #! line chooses a virtual environment', async () => {
  execFileSync(python, ['-m', 'venv', '--without-pip', here('env')]);
  const text = 'import os, sys\ndef read(call): return {"prefix": os.path.basename(sys.prefix)}';
  const byVariable = moduleOf(`#!/no/such/python\n${text}`, 'a.py', { STATEFUL_PYTHON: 'env/bin/python' });
  for (const settings of [byVariable, moduleOf(`#!env/bin/python\n${text}`, 'b.py', {})]) {
    expect((await attemptOn(settings, 'read')).result).toEqual({ prefix: 'env' });
  }
});

test('without Python, the error says how to name one', async () => {
  expect(await attemptOn(moduleOf('def read(call): pass', 'users.py', { PATH: here() }), 'read')).toMatchObject({
    message: expect.stringContaining('"python3" was not found on the PATH'),
    fix: expect.stringContaining('STATEFUL_PYTHON'),
    notStarted: true,
  });
});
