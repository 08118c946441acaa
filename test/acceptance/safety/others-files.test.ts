import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Fn, TerraformVariable } from 'cdktf';
import { StatefulFile, StatefulFileProps } from 'cdktf-stateful';
import { expectEach, Run, textWith } from './support/run';
import { sshTo, World } from './support/world';
import { ACCOUNT, usualTools } from '../support';
import { Sshd } from '../support/sshd';

type Files = Record<string, string>;

const SITE = { 'index.html': 'ours', 'pages/old.html': 'ours' };
const UPLOAD = { 'pages/it\'s é.png': 'theirs' };

describe.each(usualTools())('with $name, a StatefulFile here or over SSH', ({ terraform }) => {
  let world: World;
  let server: Sshd;
  const runs: Record<string, { run: Run; files: Record<string, Files>; modes: Files }> = {};

  const both = (...kinds: string[]) => kinds.flatMap((kind) => ['local', 'remote'].map((host) => ({ name: `${host}_${kind}` })));
  const placeOf = (name: string) => path.join(name.startsWith('local') ? world.space.directory : server.home, 'out', name);

  /** The key of a single file is the empty text. */
  function put(kind: string, files: Files): void {
    for (const { name } of both(kind)) {
      Object.entries(files).forEach(([file, content]) => world.space.write(path.join(placeOf(name), file), content));
    }
    if (ACCOUNT) execFileSync('chown', ['-R', `${ACCOUNT.uid}:${ACCOUNT.gid}`, server.path('out')]);
  }

  function filesAt(place: string): Files {
    if (!fs.existsSync(place)) return {};
    const names = fs.statSync(place).isFile() ? [''] : fs.readdirSync(place, { recursive: true }) as string[];
    return Object.fromEntries(names.filter((name) => fs.statSync(path.join(place, name)).isFile())
      .map((name) => [name, fs.readFileSync(path.join(place, name), 'utf8')]));
  }

  const kinds = (step: number, text: Files = {}): Record<string, Partial<StatefulFileProps>> => ({
    occupied: { content: 'ours', adoptExisting: step > 1 },
    occupied_directory: { source: 'site', adoptExisting: step > 1 },
    crowded: { source: 'site', adoptExisting: true, removeForeignFiles: step > 1 },
    equal_directory: { source: 'site', removeForeignFiles: true },
    ...step === 1 && { linked: { content: 'ours' } },
    repaired: { source: 'site', removeForeignFiles: step > 2 },
    deleted: { source: 'site' },
    swapped: { source: 'site' },
    shrunk: { source: step === 1 ? 'site' : 'site/pages' },
    secret: { content: `key=${text.secret}` },
    secret_with_mode: { content: text.secret, mode: step === 1 ? '0644' : undefined },
    later_secret: { content: text.laterSecret },
    later_plain: { content: text.later },
  });

  function configure(step: number): void {
    world.configure([], (stack) => {
      stack.addOverride('resource.terraform_data.later', { input: 'later' });
      const later = Fn.tostring('${terraform_data.later.output}');
      const secret = new TerraformVariable(stack, 'password', { type: 'string', default: 'hunter2', sensitive: true }).stringValue;
      for (const [kind, props] of Object.entries(kinds(step, { secret, later, laterSecret: `${later}${secret}` }))) {
        for (const { name } of both(kind)) {
          new StatefulFile(stack, name, { path: `out/${name}`, ssh: name.startsWith('local') ? undefined : sshTo(server), ...props });
        }
      }
    });
  }

  async function record(title: string, running: Promise<Run>): Promise<void> {
    const run = await running;
    const each = <T>(give: (place: string) => T) =>
      Object.fromEntries(both(...Object.keys(kinds(1))).map(({ name }) => [name, give(placeOf(name))]));
    const modes = each((place) => ((fs.lstatSync(place, { throwIfNoEntry: false })?.mode ?? 0) & 0o777).toString(8));
    runs[title] = { run, files: each(filesAt), modes };
  }

  function expectAfter(title: string, kind: string, errors: unknown, files: Files): void {
    expectEach(both(kind), (file) => [runs[title].run.errorsOf(file), runs[title].files[file.name]], [errors, files]);
  }

  beforeAll(async () => {
    server = await Sshd.start();
    world = new World(terraform, { 'site/index.html': 'ours', 'site/pages/old.html': 'ours' });
    put('occupied', { '': 'theirs' });
    put('occupied_directory', { 'index.html': 'theirs' });
    put('crowded', { ...SITE, ...UPLOAD });
    put('equal_directory', SITE);
    both('linked').forEach(({ name }) => fs.symlinkSync('not-yet', placeOf(name)));
    configure(1);
    await record('created', world.apply());

    put('repaired', { ...UPLOAD, 'index.html': 'edited' });
    put('shrunk', { 'index.html': 'edited' });
    configure(2);
    await record('updated', world.apply());
    configure(3);
    await record('allowed', world.apply());

    put('deleted', UPLOAD);
    put('shrunk', { 'old.html': 'edited' });
    both('swapped').forEach(({ name }) => fs.rmSync(placeOf(name), { recursive: true }));
    put('swapped', { '': 'theirs' });
    await record('destroyed', world.destroy());
    both('deleted').forEach(({ name }) => fs.rmSync(path.join(placeOf(name), Object.keys(UPLOAD)[0])));
    both('swapped').forEach(({ name }) => fs.rmSync(placeOf(name)));
    await record('cleared', world.destroy());
  });

  afterAll(() => server.stop());

  test('is not created over a file or directory with other content, until adoptExisting is set', () => {
    expectAfter('created', 'occupied', textWith('adoptExisting'), { '': 'theirs' });
    expectAfter('created', 'occupied_directory', textWith('adoptExisting'), { 'index.html': 'theirs' });
    expectAfter('updated', 'occupied', '', { '': 'ours' });
    expectAfter('updated', 'occupied_directory', '', SITE);
  });

  test('is not created over a link that leads nowhere', () => {
    expectAfter('created', 'linked', textWith('is a link'), {});
    expectEach(both('linked'), ({ name }) => fs.readlinkSync(placeOf(name)), 'not-yet');
  });

  test('takes over a directory that is exactly as desired', () => {
    expectAfter('created', 'equal_directory', '', SITE);
  });

  test('adopts a directory that has other files only with removeForeignFiles', () => {
    expectAfter('created', 'crowded', textWith('"pages/it\'s é.png"', 'removeForeignFiles'), { ...SITE, ...UPLOAD });
    expectAfter('updated', 'crowded', '', SITE);
  });

  test('is not repaired while it holds a file of somebody else, until removeForeignFiles is set', () => {
    const error = textWith('them: "pages/it\'s é.png"\\.', 'removeForeignFiles');
    expectAfter('updated', 'repaired', error, { ...SITE, ...UPLOAD, 'index.html': 'edited' });
    expectAfter('allowed', 'repaired', '', SITE);
    runs.allowed.run.succeeded();
  });

  test('removes its own files that have left the source, also if they were edited', () => {
    expectAfter('updated', 'shrunk', '', { 'old.html': 'ours' });
    expectAfter('destroyed', 'shrunk', '', {});
  });

  test('is not deleted while it holds a file of somebody else, or when one has taken its place', () => {
    expectAfter('destroyed', 'deleted', textWith('them: "pages/it\'s é.png"\\.', 'removeForeignFiles'), { ...SITE, ...UPLOAD });
    expectAfter('destroyed', 'swapped', textWith('is not a directory'), { '': 'theirs' });
    runs.cleared.run.succeeded();
    expect(Object.values(runs.cleared.files).flatMap(Object.keys)).toEqual([]);
  });

  test.each([
    ['600 for sensitive content', 'created', 'secret', '600'],
    ['600 for sensitive content that is not known until apply', 'created', 'later_secret', '600'],
    ['644 for other content that is not known until apply', 'created', 'later_plain', '644'],
    ['that is set, for sensitive content too', 'created', 'secret_with_mode', '644'],
    ['600 once the mode of sensitive content is no longer set', 'updated', 'secret_with_mode', '600'],
  ])('has the mode %s', (_, title, kind, mode) => {
    expectEach(both(kind), (file) => [runs[title].run.errorsOf(file), runs[title].modes[file.name]], ['', mode]);
  });
});
