import { createServer } from 'node:http';
import * as path from 'node:path';
import { text as bodyOf } from 'node:stream/consumers';
import { members, valueOf } from './support/members';
import { expectEach, Run, textWith } from './support/run';
import { methods, PROPERTIES, SCHEMA } from './support/things';
import { World } from './support/world';
import { installProvider, usualTools, workspace } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const TYPES = { object: 'stateful_object', typed: 'stateful_typed', rest: 'stateful_rest', built: 'built_thing' };
type Kind = keyof typeof TYPES;
type Values = Record<string, unknown>;

const KINDS = Object.keys(TYPES) as Kind[];
const WITH_SCHEMA: Kind[] = ['typed', 'rest', 'built'];
const SECRET = 'sk-12345678';

interface Thing {
  readonly name: string;
  readonly kind: Kind;
  /** What the user writes in each round. The last one stays. */
  readonly rounds: Values[];
  /** What somebody else changes after the first round. */
  readonly drift?: Values;
  readonly ignoreChanges?: string;
}

/** The purpose is a part of the key, from which the server takes its behaviour. */
const things = (purpose: string, rounds: Values[], more: Partial<Thing> = {}, kinds = KINDS): Thing[] =>
  kinds.map((kind) => ({ name: `${kind}_${purpose}`, kind, rounds, ...more }));

const thenBack = (first: Values, second: Values) => [first, second, first];
const ignored = [
  ...things('deaf_order', thenBack({ rules: ['allow', 'deny'] }, { rules: ['deny', 'allow'] })),
  ...things('deaf_case', thenBack({ name: '/srv/App' }, { name: '/srv/app' })),
  ...things('deaf_hash', thenBack({ name: '0 1 * * * job' }, { name: '#0 1 * * * job' })),
  ...things('deaf_removal', thenBack({ name: 'a' }, {})),
];
const partly = things('lower_partly', [{ name: 'Ann', owner: 'a' }, { name: 'Bob', owner: 'b' }, { name: 'Bob', owner: 'a' }]);
const stale = things('stale', [{ name: 'a' }, { name: 'b' }]);
const respelled = things('lower', [{ name: 'Ann' }], { drift: { name: 'ANN' } });
const reordered = things('sorted', [{ zones: ['b', 'c', 'a'] }, { zones: ['c', 'b', 'a'] }]);
const asRead = things('sorted_as_read', [{ zones: ['b', 'c', 'a'] }, { zones: ['a', 'b', 'c'] }]);
const scaled = things('scaled', [{ name: 'a', replicas: 1 }, { name: 'b', replicas: 1 }, { name: 'b', replicas: 2 }], {
  drift: { replicas: 9 },
});
const theirs = { owner: 'them', tags: { ours: '1', theirs: '2' } };
const shared = things('shared', [{ name: 'a', tags: { ours: '1' } }, { name: 'b', tags: { ours: '1' } }], {
  drift: theirs, ignoreChanges: '[owner, tags]',
}, WITH_SCHEMA);
const removed = things('removed', [{ name: 'a', owner: 'a' }, { name: 'a' }], {
  drift: { name: 'b' }, ignoreChanges: '[name]',
}, WITH_SCHEMA);
const settled = [
  ...things('all_ignored', [{ name: 'a', owner: 'a' }, { name: 'c' }], { drift: { name: 'b' }, ignoreChanges: 'all' }),
  ...things('terse', [{ enabled: false, name: '', rules: [], tags: {}, ratio: 0 }]),
  ...things('rounded', [{ ratio: '${100 / 3}', price: '10.5' }]),
];
const changed = things('terse_changed', [{ enabled: false }], { drift: { enabled: true } });
const imported = [
  ...things('imported', [{ name: 'a' }, { name: 'b' }], {}, ['object', 'typed', 'built']),
  ...things('imported_copy', [{ name: 'a', pin: 'sk-****78' }, { name: 'b', pin: 'sk-****78' }], {}, ['object', 'typed', 'built']),
];
const importedByPut = things('imported', [{ name: 'a' }, { name: 'b' }, { name: 'b', pin: SECRET }], {}, ['rest']);
const ALL = [
  ignored, partly, stale, respelled, reordered, asRead, scaled, shared, removed, settled, changed, imported, importedByPut,
].flat();

function blockOf({ name, kind, rounds, ignoreChanges = '[]' }: Thing, round: number): string {
  const desired = { key: name, ...rounds[Math.min(round, rounds.length - 1)] };
  const options = { handler: { module: 'handler.mjs' }, ignore_drift: ['replicas'], replace_on: 'zones' in desired ? ['zones'] : null };
  const values = kind === 'object' ? { desired, ...options, ...!('replicas' in desired) && { ignore_drift: null } } : desired;
  return `resource "${TYPES[kind]}" "${name}" {
    ${Object.entries(values).map(([key, value]) => `${key} = ${JSON.stringify(value)}`).join('\n')}
    lifecycle { ignore_changes = ${ignoreChanges} }
  }
  ${name.includes('imported') ? `import {\nto = ${TYPES[kind]}.${name}\nid = "${name}"\n}` : ''}\n`;
}

/** Two instances of each type, the first of which drifts to the value of the second. */
const twins = KINDS.map((kind) => ({ kind, name: `${kind}_twins` }));
const TWINS = twins.map(({ kind, name }) => `resource "${TYPES[kind]}" "${name}" {
  for_each = toset(["a", "b"])
  ${kind === 'object' ? 'handler = { module = "handler.mjs" }\ndesired = {' : ''}
  key = "${name}"
  name = each.key
  ${kind === 'object' ? '}' : ''}
  lifecycle { ignore_changes = [${kind === 'object' ? 'desired.name' : 'name'}] }
}\n`).join('');

const content = { content: { 'application/json': { schema: object({ ...PROPERTIES, id: { ...text, readOnly: true } }) } } };
const SPEC = {
  openapi: '3.0.3',
  paths: {
    '/things': { post: { requestBody: content, responses: { 200: content } } },
    '/things/{id}': {
      get: { responses: { 200: content } },
      put: { requestBody: content, responses: { 200: content } },
      delete: { responses: { 200: {} } },
    },
  },
};

/** A PUT replaces everything but the pin, which reads as a mask. */
class Api {
  public readonly stored = new Map<string, Values>();
  public writes: { event: string; name: string; file: string; code: string; note: string }[] = [];
  private readonly staleReads = new Map<string, Values>();

  public readonly server = createServer(async (request, response) => {
    const body = await bodyOf(request);
    const sent = body ? JSON.parse(body) : {};
    const id = request.url!.split('/')[2] ?? (sent.key.includes('twins') ? `${sent.key}_${sent.name}` : sent.key);
    const old = this.stored.get(id);
    if (request.method !== 'GET') this.writes.push({ event: request.method!, name: id, file: '', code: '', note: body });
    if (request.method === 'DELETE') this.stored.delete(id);
    else if (body && !(old && id.includes('deaf'))) this.stored.set(id, this.rewritten(id, { pin: old?.pin, ...sent }, old));
    const shown = this.staleReads.get(id) ?? this.stored.get(id);
    this.staleReads.delete(id);
    if (request.method === 'PUT' && id.includes('stale')) this.staleReads.set(id, old!);
    const mask = id === 'built_imported' ? '[redacted]' : 'sk-****78';
    response.writeHead(shown || request.method === 'DELETE' ? 200 : 404, { 'content-type': 'application/json' })
      .end(JSON.stringify({ ...shown, id, pin: shown?.pin && mask }));
  });

  private rewritten(id: string, value: Values, old?: Values): Values {
    if (id.includes('lower')) return { ...value, name: String(value.name).toLowerCase(), owner: old?.owner ?? value.owner };
    if (id.includes('sorted')) return { ...value, zones: [...value.zones as string[]].sort() };
    if (id.includes('rounded')) return { ...value, price: Number(value.price).toFixed(2) };
    const isEmpty = (item: unknown) => !item || (typeof item === 'object' && Object.keys(item).length === 0);
    return id.includes('terse') ? Object.fromEntries(Object.entries(value).filter(([, item]) => !isEmpty(item))) : value;
  }
}

describe.each(usualTools())('with $name', ({ terraform }) => {
  const api = new Api();
  let edited: Run;
  let replanned: Run;
  let corrected: Run;
  let last: Run;
  let generated: string;
  const real = (run: Run) => ({ name }: { name: string }) => JSON.parse(run.objects[name]);

  beforeAll(async () => {
    const url = `http://127.0.0.1:${await listen(api.server)}`;
    const types = {
      typed: { schema: SCHEMA, handler: { module: 'handler.mjs' }, ignore_drift: ['replicas'] },
      rest: {
        openapi: {
          spec_file: 'api.json', path: '/things', base_url: url, read_after_create_seconds: 5, overrides: { zones: { replace: true } },
        },
        ignore_drift: ['replicas'],
      },
    };
    const files = {
      'api.json': JSON.stringify(SPEC),
      'handler.mjs': `export default (${methods})();`,
      'stateful.types.json': JSON.stringify({ types }),
    };
    const space = workspace({ terraform, files, env: { THINGS_URL: url }, provider: path.join(__dirname, 'support/things-provider.ts') });
    installProvider(space);
    const configure = (blocks: string) => space.hcl(`terraform {
      required_providers {
        stateful = { source = "terraform.local/cdktf-stateful/stateful" }
        built = { source = "example.com/acme/built" }
      }
    }\n${blocks}`);
    const run = async (round: number, ...args: string[]) => {
      configure(ALL.map((thing) => blockOf(thing, round)).join('') + TWINS);
      api.writes = [];
      const result = await space.run([...args, '-json', '-input=false', '-parallelism=200']);
      const objects = Object.fromEntries([...api.stored].map(([id, value]) => [id, JSON.stringify(value)]));
      return new Run(result, api.writes, objects, space.state());
    };
    const change = (id: string, values?: Values) => api.stored.set(id, { ...api.stored.get(id), ...values });

    [...imported, ...importedByPut].forEach(({ name }) => change(name, { key: name, name: 'a', pin: SECRET }));
    configure(WITH_SCHEMA.map((kind) => `import {\nto = ${TYPES[kind]}.it\nid = "${kind}_imported"\n}\n`).join(''));
    await space.runToSuccess(['plan', '-generate-config-out=generated.tf']);
    generated = space.read('generated.tf');
    space.remove('generated.tf');

    (await run(0, 'apply', '-auto-approve')).succeeded();
    ALL.forEach(({ name, drift }) => change(name, drift));
    twins.forEach(({ name }) => change(`${name}_a`, { name: 'b' }));
    edited = await run(1, 'apply', '-auto-approve');
    replanned = (await run(1, 'plan')).succeeded();
    corrected = (await run(2, 'apply', '-auto-approve')).succeeded();
    last = (await run(2, 'plan')).succeeded();
  });

  afterAll(() => api.server.close());

  test('an update that the server ignores fails, and stays in the plan', () => {
    expectEach([...ignored, ...partly], (it) => edited.errorsOf(it), textWith('update had no effect'));
    expectEach([...ignored, ...partly], (it) => replanned.actionsOf(it), ['update']);
    expect(edited.diagnostics('error')).toHaveLength(ignored.length + partly.length + importedByPut.length);
  });

  test('writing the value that read gives is a way on, and then nothing is left to plan', () => {
    expectEach(partly, real(corrected), expect.objectContaining({ name: 'bob', owner: 'a' }));
    expectEach([...ALL, ...twins], (it) => last.actionsOf(it), []);
  });

  test('one stale read does not fail an update', () => {
    expectEach(stale, (it) => [edited.changesOf(it), edited.errorsOf(it) + edited.warningsOf(it)], [['PUT'], '']);
  });

  test('another spelling than the one that read gave is drift', () => {
    expectEach(respelled, real(edited), expect.objectContaining({ name: 'ann' }));
  });

  test('a new order replaces the object, unless it is the one that read gives', () => {
    expectEach(reordered, (it) => edited.changesOf(it), ['DELETE', 'POST']);
    expectEach(asRead, (it) => edited.actionsOf(it), []);
  });

  test('an update keeps an ignored value, unless the user has edited it', () => {
    expectEach(scaled, real(edited), expect.objectContaining({ name: 'b', replicas: 9 }));
    expectEach(scaled, real(corrected), expect.objectContaining({ replicas: 2 }));
    expectEach(shared, real(edited), expect.objectContaining({ name: 'b', ...theirs }));
  });

  test('the last optional argument can be removed beside ignored drift', () => {
    expectEach(removed, real(edited), ({ name }: Thing) => ({ key: name, name: 'b' }));
  });

  test('ignored drift, omitted empty values and rounded numbers plan nothing, and a real change is repaired', () => {
    expectEach([...settled, ...twins], (it) => edited.actionsOf(it), []);
    expectEach(changed, real(edited), ({ name }: Thing) => ({ key: name }));
  });

  test('a mask is neither generated nor sent', () => {
    expect(generated.match(/name += "a"/g)).toHaveLength(WITH_SCHEMA.length);
    expect(generated).not.toMatch(/\*\*\*|redacted/);
    expectEach(imported, real(corrected), expect.objectContaining({ name: 'b', pin: SECRET }));
  });

  test('a PUT that cannot send a masked value back is refused until the configuration has that value', () => {
    expectEach(importedByPut, (it) => [edited.changesOf(it), edited.errorsOf(it)], [[], textWith('would erase pin')]);
    expectEach(importedByPut, real(corrected), expect.objectContaining({ name: 'b', pin: SECRET }));
  });
});

test.each(usualTools())('with $name, a map keeps ignored keys, and delete gets drift that the user wrote down', async ({ terraform }) => {
  const maps = (zone: string) => members('scaled', ['map', 'hcl_map'], { desired: { size: 'small', zone }, ignoreDrift: ['size'] });
  const followed = (region: string) => members('followed', ['commands', 'typed'], { desired: { region }, replaceOn: ['region'] });
  const world = new World(terraform);
  world.configure([...maps('a'), ...followed('eu')]);
  (await world.apply()).succeeded();
  maps('a').forEach((map) => world.space.write(`objects/${map.name}`, JSON.stringify({ ...valueOf(map), size: 'large' })));
  world.mark(followed('us'), 'real', (member) => JSON.stringify(valueOf(member)));
  world.configure([...maps('b'), ...followed('us')]);
  const edited = (await world.apply()).succeeded();
  expectEach(maps('b'), ({ name }) => JSON.parse(edited.objects[name]), expect.objectContaining({ size: 'large', zone: 'b' }));
  expectEach(followed('us'), (member) => edited.actionsOf(member), []);

  const destroyed = (await world.destroy()).succeeded();
  const deletedFile = (member) => destroyed.eventsOf(member).find(({ event }) => event === 'delete')?.file;
  expectEach(followed('us'), deletedFile, ({ name }) => `${name}.us`);
});
