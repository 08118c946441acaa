import * as fs from 'node:fs';
import { open, provider, write } from './support';
import { OPTIONAL_EVENTS } from '../../../provider/settings/method-table';
import { readSettings } from '../../../provider/settings/read-settings';
import { Settings } from '../../../provider/settings/settings';
import { here } from '../process/support';

const json = (value: unknown) => provider.parseJson(JSON.stringify(value)) as never;
const plain = (value: unknown) => JSON.parse(provider.writeJson(value as never));
const METHODS = ['validate', 'normalize', 'upgrade', 'list'] as const;
const STORED = { id: '7', desired: { old: 'a' }, outputs: { size: 'big' } };

/** Each handler saves what it gets in `got`, and gives the JSON in `reply`, or nothing if that file is empty. */
const COMMAND = { shell: 'cat > input; cp "$STATEFUL_CONTEXT" got; cat reply' };
const WORKER = `while read -r line; do
  printf %s "$line" > got; call=$(printf %s "$line" | sed 's/.*"call":\\([0-9]*\\).*/\\1/')
  if test -s reply; then printf '{"call":%s,"result":%s}\\n' "$call" "$(cat reply)"; else echo "{\\"call\\":$call}"; fi
done`;
const MODULE = `const fs = require('fs');
  exports.update = () => {};
  for (const event of ${JSON.stringify(METHODS)}) exports[event] = (context) => {
    fs.writeFileSync('got', JSON.stringify({ event, ...context }));
    const reply = fs.readFileSync('reply', 'utf8');
    return reply ? JSON.parse(reply) : undefined;
  };`;
const HANDLERS: Record<string, () => Settings> = {
  commands: () => ({ on_validate: COMMAND, on_normalize: COMMAND, on_upgrade: COMMAND, on_list: COMMAND }),
  worker: () => ({ handler: { shell: WORKER, methods: METHODS } }),
  module: () => ({ handler: { module: write('a.cjs', MODULE) } }),
};

const read = (file: string) => JSON.parse(fs.readFileSync(here(file), 'utf8'));

async function methodsOf(settings: Settings) {
  const lifecycle = await open(settings);
  const replying = (call: () => Promise<unknown>) => (reply: unknown) => {
    write('reply', JSON.stringify(reply) ?? '');
    return call().then(plain, (error) => `${error.summary ?? error.message}: ${error.detail}`);
  };
  return {
    validate: replying(() => provider.validate(lifecycle, { desired: json({ name: 'a' }), writeOnly: json({ key: 'hush-hush-hush' }) })),
    normalize: replying(() => provider.normalize(lifecycle, json({ name: 'A' }))),
    upgrade: replying(() => provider.upgrade(lifecycle, json(STORED), json(2))),
    list: replying(() => provider.list(lifecycle, json({ name: 'a' }))),
  };
}

describe.each(Object.keys(HANDLERS))('%s', (kind) => {
  test('validate gets the whole value, and gives its faults without secrets', async () => {
    const { validate } = await methodsOf(HANDLERS[kind]());
    for (const nothing of [undefined, null, []]) expect(await validate(nothing)).toEqual([]);
    expect(read('got')).toMatchObject({ event: 'validate', desired: { name: 'a', key: 'hush-hush-hush' } });
    expect(await validate([
      { path: 'a[0].b', message: 'one' }, { path: ['a', 0, 'b.c'], message: 'two' }, { message: 'three' },
      { path: 'keys.hush-hush-hush', message: 'hush-hush-hush is weak' },
    ])).toEqual([
      { path: 'a[0].b', message: 'one' }, { path: 'a[0]["b.c"]', message: 'two' }, { path: '', message: 'three' },
      { path: 'keys.(secret)', message: '(secret) is weak' },
    ]);
    for (const bad of [false, true, 'no', { message: 'a' }, ['no'], [{ path: 'a' }], [{ path: {}, message: 'a' }]]) {
      expect(await validate(bad)).toMatch(/validate failed.*not a list of faults/);
    }
  });

  test('normalize gets a value, and must give one of the same kind', async () => {
    const { normalize } = await methodsOf(HANDLERS[kind]());
    expect(await normalize({ name: 'a' })).toEqual({ name: 'a' });
    expect(read('got')).toMatchObject({ event: 'normalize', value: { name: 'A' } });
    for (const bad of [undefined, null, 'a', []]) expect(await normalize(bad)).toMatch(/normalize failed.*not a value of the same kind/);
  });

  test('upgrade gets what state has, and the outputs stay unless it gives others', async () => {
    const { upgrade } = await methodsOf(HANDLERS[kind]());
    const desired = { new: 'a' };
    expect(await upgrade({ desired, outputs: {} })).toEqual({ desired, outputs: {} });
    expect(read('got')).toMatchObject({ event: 'upgrade', version: 2, ...STORED });
    for (const outputs of [undefined, null]) expect(await upgrade({ desired, outputs })).toEqual({ desired, outputs: STORED.outputs });
    for (const bad of [undefined, null, desired, { desired: [] }, { desired, outputs: 1 }]) {
      expect(await upgrade(bad)).toMatch(/upgrade failed.*not the new value/);
    }
  });

  test('list gets the filter, and gives each object once, under its exact ID and without secrets', async () => {
    const { list } = await methodsOf({ ...HANDLERS[kind](), secrets: { TOKEN: { file: write('token', 'a-long-secret-token') } } });
    expect(await list([])).toEqual([]);
    expect(read('got')).toMatchObject({ event: 'list', filter: { name: 'a' } });
    expect(await list([{ id: 1, url: '/a-long-secret-token' }, { id: 'e\u0301' }]))
      .toMatchObject([{ id: '1', real: { id: 1, url: '/(secret)' } }, { id: 'e\u0301' }]);
    for (const bad of [undefined, null, { items: [] }, ['1'], [{ name: 'a' }], [{ id: '' }]]) {
      expect(await list(bad)).toMatch(/list failed.*not a list[^]*Give \[\] if there are none/);
    }
    expect(await list([{ id: 1 }, { id: '1' }])).toMatch(/list failed.*the ID "1" twice/);
  });
});

test('a command gets its value on standard input, and a gone code is a failure', async () => {
  const methods = await methodsOf(HANDLERS.commands());
  const inputs: unknown[] = [];
  for (const name of METHODS) inputs.push(await methods[name](null).then(() => read('input')));
  expect(inputs).toEqual([{ name: 'a', key: 'hush-hush-hush' }, { name: 'A' }, STORED.desired, { name: 'a' }]);

  const gone = { shell: 'exit 44' };
  const failing = await methodsOf({ on_validate: gone, on_normalize: gone, on_upgrade: gone, on_list: gone });
  for (const name of METHODS) expect(await failing[name](null)).toMatch(/failed.*exited with code 44/);
});

test.each<[string, () => Settings, string[]]>([
  ['a worker that declares nothing', () => ({ handler: { shell: WORKER } }), []],
  ['a worker that declares two', () => ({ handler: { shell: WORKER, methods: ['ready', 'list'] } }), ['ready', 'list']],
  ['a universe script', () => ({ handler: { shell: WORKER, protocol: 'universe', id_key: 'id' } }), []],
  ['a module that has one', () => ({ handler: { module: write('b.cjs', 'exports.update = exports.list = () => {};') } }), ['list']],
  ['a module with other exports', () => ({ handler: { module: write('c.cjs', 'exports.update = exports.lists = () => {};') } }), []],
])('%s is asked for no other event', async (_name, settings, expected) => {
  const lifecycle = await open(settings());
  expect(OPTIONAL_EVENTS.filter((event) => lifecycle.can(event))).toEqual(expected);
  expect(fs.existsSync(here('got'))).toBe(false);
});

test('a command beside a worker takes the place of its method', async () => {
  const { list } = await methodsOf({ ...HANDLERS.worker(), on_list: { shell: 'echo \'[{"id":"command"}]\'' } });
  expect(await list([{ id: 'worker' }])).toMatchObject([{ id: 'command' }]);
});

test.each([
  [{ shell: 'a', methods: ['lists'] }, 'must be one of ready, validate'],
  [{ module: 'a.mjs', methods: ['list'] }, 'only with a worker'],
])('the handler %j is refused', (handler, message) => {
  expect(() => readSettings(json({ handler }))).toThrow(message);
});
