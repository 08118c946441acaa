import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { PlanText } from './plan-text';
import { SECRET, startWorld, World } from './stack';

/* What a reviewer sees. Each plan is compared with the text file of its name, in this directory. All start from the same state. */

/** Resources whose state shows the real value, so that drift and an edit look alike. */
const SHOW_REAL_VALUES = ['stateful_object.object', 'stateful_object.hcl', 'stateful_project.rest', 'notes_note.built'];

let world: World;
let created: PlanText;

async function run(...args: string[]): Promise<PlanText> {
  const { output } = await world.app.runToSuccess([...args, '-no-color', '-input=false']);
  expect(output).not.toContain(SECRET);
  return new PlanText(output);
}

/** Does the work while the files are edited, and then restores them. */
async function whileEdited<T>(files: string[], edit: (text: string) => string, work: () => Promise<T>): Promise<T> {
  const { app } = world;
  const texts = files.map((file) => app.read(file));
  files.forEach((file, index) => app.write(file, edit(texts[index])));
  try {
    return await work();
  } finally {
    files.forEach((file, index) => app.write(file, texts[index]));
  }
}

const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);

beforeAll(async () => {
  world = await startWorld();
  world.synth();
  created = await run('apply', '-auto-approve');
});
afterAll(() => world.stop());

test('a create shows the value of each resource, and no secret', () => {
  expect(JSON.stringify(world.app.state())).toContain(SECRET);
  for (const address of ['stateful_map.map', 'stateful_object.object', 'stateful_object.hcl']) {
    expect(created.of(address)).toMatch(/\+ "?size"? = "small"/);
  }
  expect(created.of('stateful_object.file')).toContain('+ content_base64 = (sensitive value)');
  expect(created.of('notes_note.built')).not.toContain('memo');
  created.expectFixture('create');
});

test('a one-key update shows that key, and changes a sensitive value only where there may be a secret', async () => {
  world.synth({ size: 'large' });
  const plan = await run('plan');

  for (const address of ['stateful_map.map', ...SHOW_REAL_VALUES]) {
    expect(plan.of(address)).toContain('= "small" -> "large"');
  }
  expect(plan.addresses.filter((address) => plan.of(address).includes('sensitive_values')))
    .toEqual(['stateful_object.hcl', 'stateful_object.secret']);
  // Where the keys of the outputs are certain, none is shown as removed.
  for (const address of ['stateful_object.file', 'stateful_object.secret']) {
    expect(plan.of(address)).toContain('~ outputs = {');
    expect(plan.of(address)).not.toMatch(/ - \w+ =/);
  }
  expect(plan.of('stateful_object.hcl')).not.toContain('script_digests');
  expect(plan.warnings).toEqual([]);
  plan.expectFixture('update');
});

test('a drift repair shows the real value and the desired one', async () => {
  const { app } = world;
  world.synth();
  const inStack = fs.readdirSync(app.stackDirectory).filter((name) => /^(note-|hcl\.json)/.test(name));
  const files = [
    ...['map', 'string', 'object', 'secret', 'users/east', 'project-p1'].map((name) => `${name}.json`),
    'east.conf',
    `notes/${fs.readdirSync(app.path('notes'))[0]}`,
    ...inStack.map((name) => path.join(app.stackDirectory, name)),
  ];
  const plan = await whileEdited(files, (text) => text.replace('small', 'tiny'), () => run('plan'));

  expect(plan.of('stateful_map.map')).toContain('+ "size" = { + desired = "small" + real = "tiny" }');
  for (const address of SHOW_REAL_VALUES) {
    expect(plan.of(address)).toContain('= "tiny" -> "small"');
  }
  expect(plan.warnings).toEqual([]);
  plan.expectFixture('drift');
});

test('a replacement names what forces it', async () => {
  world.synth({ region: 'west' });
  const plan = await run('plan');

  const marks = {
    'stateful_map.map': ['region'],
    'stateful_string.string': ['desired'],
    'stateful_user.typed': ['user_name'],
    'stateful_project.rest': ['region'],
    'notes_note.built': ['folder'],
    // Terraform marks nothing in a dynamic attribute, so for an object a warning has the name.
    'stateful_object.object': ['hash'],
  };
  expect(Object.fromEntries(Object.keys(marks).map((address) => [address, plan.forcing(address)]))).toEqual(marks);
  expect(plan.warnings.map((warning) => warning.split('\n')[0])).toEqual([
    'Warning: stateful_object will be replaced, because of a change to region',
    'Warning: test/file will be replaced, because of a change to path',
    'Warning: test/object will be replaced, because of a change to region',
    'Warning: test/secret will be replaced, because of a change to region',
  ]);
  plan.expectFixture('replace');
});

test('an import of objects that are as desired creates and deletes nothing', async () => {
  const { app } = world;
  world.synth({ imports: true });
  app.write('old.conf', 'port = 80\n');
  Object.entries({
    'old.json': { size: 'small', region: 'east' },
    'users/old.json': { userName: 'old', role: 'reader', homePath: '/home/old' },
    'project-old.json': { title: 'Old', region: 'east' },
    'notes/old.json': { id: 'old', title: 'Old', folder: 'inbox', size: 3 },
    [path.join(app.stackDirectory, 'old-note.json')]: { text: 'old' },
  }).forEach(([file, value]) => app.write(file, JSON.stringify(value)));
  const plan = await run('plan');

  for (const address of ['stateful_object.old_object', 'stateful_user.old_typed', 'stateful_project.old_rest', 'notes_note.old_built']) {
    expect(plan.of(address)).toContain(`${address} will be imported`);
  }
  // Import cannot know the commands of these two, so the apply records them.
  for (const address of ['stateful_object.old_file', 'universe.old_universe']) {
    expect(plan.of(address)).toContain('will be updated in-place # (imported from');
  }
  expect(plan.addresses).toHaveLength(6);
  plan.expectFixture('import');
});

// This is the last test, because it applies its plan.
test('a code edit shows the file and both digests, and the plan applies even after another edit', async () => {
  const { app } = world;
  const before = app.read('delete.sh');
  const after = `${before}rm -f "$NAME.key"\n`;
  app.write('delete.sh', after);
  app.write('user.mjs', app.read('user.mjs').replace('force: true', 'force: true, recursive: true'));
  app.write('schema.sql', 'create table b ();\n');
  world.synth();
  const saved = app.path('code.tfplan');
  const plan = await run('plan', `-out=${saved}`);

  const [old, next] = [before, after].map(digestOf);
  for (const address of ['stateful_map.map', 'stateful_string.string', 'stateful_object.object']) {
    expect(plan.of(address)).toContain(`".stateful/code/${old}/delete.sh" -> ".stateful/code/${next}/delete.sh"`);
  }
  expect(plan.of('stateful_object.hcl')).toContain(`~ script_digests = { ~ "../../../delete.sh" = "${old}" -> "${next}"`);
  expect(plan.addresses).not.toContain('stateful_user.typed');
  expect(plan.warnings).toEqual([
    expect.stringMatching(/The code of the type "user" has changed\s+handler\.mjs: <digest> -> <digest>/),
    expect.stringMatching(/test\/object will be updated, because of triggerFiles[^]*changed: schema\.sql/),
  ]);
  plan.expectFixture('code');

  app.write('delete.sh', `${after}# Edited after the plan.\n`);
  await app.apply([saved]);
  const { output } = await app.runToSuccess(['plan', '-no-color', '-input=false']);
  expect(output).toContain('No changes');
  expect(output).not.toContain('Warning');
});
