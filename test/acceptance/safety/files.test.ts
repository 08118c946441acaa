import * as fs from 'node:fs';
import * as path from 'node:path';
import { StatefulFile } from 'cdktf-stateful';
import { afterDeletes, createFirst, deleteFirst, inheritCreateFirst } from './support/gates';
import { expectEach, Run, textWith } from './support/run';
import { sshTo, World } from './support/world';
import { usualTools } from '../support';
import { Sshd } from '../support/sshd';

type Version = 'old' | 'new';

/** A `StatefulFile` that is at `out/NAME`, unless it has a `path`. */
interface Entry {
  readonly name: string;
  readonly path?: string;
  readonly source?: string;
  readonly remote?: boolean;
  readonly renamed?: boolean;
  readonly createBeforeDestroy?: boolean;
  readonly after?: string;
}

const DIRECTORY = { source: 'site' };
const FIRST = { createBeforeDestroy: true };

function app(version: Version, home = '') {
  const changes = <T>(from: T, to: T) => (version === 'old' ? from : to);
  const respelt = (name: string, directory: string, more = {}): Entry =>
    ({ name, path: `${changes('out', directory)}/${name}`, ...FIRST, ...more });
  const renamed = (...entries: Entry[]) => entries.map((entry) => ({ ...entry, renamed: true }));
  const after = afterDeletes(version);
  return {
    createdFirst: renamed(
      { name: 'created_first' },
      { name: 'source_created_first', source: 'site/index.html' },
      { name: 'remote_created_first', remote: true },
      { name: 'respelt_created_first', path: `${changes('out', 'link')}/respelt_created_first` },
    ),
    directoryCreatedFirst: renamed({ name: 'directory_created_first', ...DIRECTORY }),
    otherOrders: renamed(
      { name: 'deleted_first', after },
      { name: 'directory_deleted_first', after, ...DIRECTORY },
      ...[1, 2, 3].flatMap((index) => [{ name: `together_${index}` }, { name: `directory_together_${index}`, ...DIRECTORY }]),
    ),
    replaced: [{ name: 'own', ...FIRST }, { name: 'inherited' }],
    replacedDirectory: [{ name: 'directory_own', ...FIRST, ...DIRECTORY }],
    respelt: [
      respelt('dot', './out'),
      respelt('dot_dot', 'out/../out'),
      respelt('linked', 'link'),
      respelt('remote_dot', './out', { remote: true }),
      respelt('remote_linked', 'link', { remote: true }),
      respelt('remote_absolute', `${home}/out`, { remote: true }),
    ],
    elsewhere: [
      { name: 'other_path', path: `${changes('before', 'out')}/other_path`, ...FIRST },
      { name: 'other_host', remote: changes(true, false), ...FIRST },
    ],
    otherKind: [
      { name: 'to_file', source: changes('site', 'site/index.html') },
      { name: 'to_directory', source: changes('site/index.html', 'site') },
      { name: 'remote_to_file', source: changes('site', 'site/index.html'), remote: true },
    ],
  } satisfies Record<string, Entry[]>;
}

describe.each(usualTools())('with $name, a StatefulFile', ({ terraform }) => {
  const groups = app('new');
  let world: World;
  let server: Sshd;
  let applied: Run;
  let destroyed: Run;
  /** What there was after each run, by `local/PATH` or `remote/PATH`. */
  let afterApply: Record<string, string>;
  let afterDestroy: Record<string, string>;

  function contents(): Record<string, string> {
    const roots = { local: world.space.directory, remote: server.home };
    return Object.fromEntries(Object.entries(roots).flatMap(([host, root]) => ['out', 'before']
      .filter((top) => fs.existsSync(path.join(root, top)))
      .flatMap((top) => (fs.readdirSync(path.join(root, top), { recursive: true }) as string[]).map((file) => path.join(top, file)))
      .filter((file) => fs.statSync(path.join(root, file)).isFile())
      .map((file) => [`${host}/${file}`, fs.readFileSync(path.join(root, file), 'utf8')])));
  }

  function configure(version: Version): void {
    const all = app(version, server.home);
    const label = ({ name, renamed }: Entry) => (renamed ? `${name}-${version}` : name);
    const addresses = (entries: Entry[]) => entries.map((entry) => `stateful_object.${label(entry)}`);
    world.configure([], (stack) => {
      for (const entry of Object.values<Entry[]>(all).flat()) {
        const { name, source, remote, createBeforeDestroy, after } = entry;
        const file = new StatefulFile(stack, label(entry), {
          path: entry.path ?? `out/${name}`,
          ...source ? { source } : { content: 'text' },
          ssh: remote ? sshTo(server) : undefined,
          lifecycle: createBeforeDestroy ? { createBeforeDestroy } : undefined,
        });
        if (after) file.addOverride('depends_on', [after]);
      }
      createFirst(stack, version, addresses(all.createdFirst));
      // This create may have to wait for the delete, so the delete is held back only briefly.
      createFirst(stack, version, addresses(all.directoryCreatedFirst), 'directory-created', 4);
      deleteFirst(stack, version);
      inheritCreateFirst(stack, ['stateful_object.inherited']);
    });
  }

  beforeAll(async () => {
    server = await Sshd.start();
    world = new World(terraform, { 'site/index.html': 'text' });
    for (const root of [world.space.directory, server.home]) fs.symlinkSync('out', path.join(root, 'link'));
    configure('old');
    (await world.apply()).succeeded();
    configure('new');
    applied = await world.apply([...groups.replaced, ...groups.replacedDirectory].map(({ name }) => `-replace=stateful_object.${name}`));
    afterApply = contents();
    destroyed = await world.destroy();
    afterDestroy = contents();
  });

  afterAll(() => server.stop());

  test.each<[string, Entry[]]>([
    ['a rename whose create comes first', groups.createdFirst],
    ['the rename of a directory whose create comes first', groups.directoryCreatedFirst],
    ['a rename in any other order', groups.otherOrders],
    ['-replace under createBeforeDestroy', groups.replaced],
    ['-replace of a directory under createBeforeDestroy', groups.replacedDirectory],
    ['another spelling of its path under createBeforeDestroy', groups.respelt],
    ['a move to another path or host', groups.elsewhere],
    ['a change between a directory and a file', groups.otherKind],
  ])('is in its place, and only there, after %s', (_, entries) => {
    const outcome = (entry: Entry) =>
      [applied.errorsOf(entry), Object.entries(afterApply).filter(([file]) => file.split('/')[2] === entry.name)];
    expectEach(entries, outcome, ({ name, remote, source }: Entry) =>
      ['', [[`${remote ? 'remote' : 'local'}/out/${name}${source === 'site' ? '/index.html' : ''}`, 'text']]]);
  });

  test('warns that delete was skipped', () => {
    expectEach([...groups.createdFirst, ...groups.replaced], (entry) => applied.warningsOf(entry), textWith('delete was skipped'));
  });

  test('is applied in the order that the test forces, and is then destroyed', () => {
    expect(['created', 'deleted'].filter((gate) => world.space.exists(`gave-up-${gate}`))).toEqual([]);
    [applied, destroyed].forEach((run) => run.succeeded());
    expect(afterDestroy).toEqual({});
  });
});
