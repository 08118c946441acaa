import { execFileSync } from 'node:child_process';
import { STORE } from './store';
import { installProvider, REQUIRED_PROVIDERS, workspace } from '../support';
import { flat, takeEvents } from '../support/objects';

/** A module that brings the type `user`, and has one such resource. */
const usersModule = (directory: string) => ({
  [`${directory}/stateful.types.yaml`]: 'types:\n  user:\n    schema_file: user.yaml\n    handler: { module: code/store.mjs }\n',
  [`${directory}/user.yaml`]: 'type: object\nproperties:\n  name: { type: string }\n',
  [`${directory}/code/store.mjs`]: STORE,
  [`${directory}/main.tf`]: `${REQUIRED_PROVIDERS}variable "name" {}\nresource "stateful_user" "this" { name = var.name }`,
});
const call = (name: string, source: string) => `module "${name}" {\n  source = "${source}"\n  name = "${name}"\n}\n`;

test.concurrent('a local module and one nested in a git module bring the same type, and their removal deletes their objects', async () => {
  const outer = `variable "name" {}\n${call('inner', './users')}`;
  const space = workspace({ files: { ...usersModule('users'), ...usersModule('repository/users'), 'repository/main.tf': outer } });
  for (const args of [['init'], ['add', '.'], ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Start']]) {
    execFileSync('git', args, { cwd: space.path('repository'), stdio: 'pipe' });
  }
  installProvider(space);
  const fromGit = call('outer', `git::file://${space.path('repository')}`);
  space.hcl(REQUIRED_PROVIDERS + call('local', './users') + fromGit);
  await space.apply();
  expect(takeEvents(space).sort()).toEqual(['create inner', 'create local']);
  expect((await space.plan()).empty).toBe(true);

  space.write('users/code/store.mjs', `${STORE}\n// Another version.`);
  expect(flat((await space.run(['plan', '-no-color'])).output))
    .toMatch(/two different definitions.*module\.local \(users\/stateful\.types\.yaml\).*module\.outer\.module\.inner/);

  // Only the copy that init made is left.
  ['users', 'repository'].forEach((directory) => space.remove(directory));
  space.hcl(REQUIRED_PROVIDERS);
  await space.apply();
  expect(takeEvents(space).sort()).toEqual(['delete inner', 'delete local']);
});

test.concurrent('when a removed module\'s files are gone, the run stops with advice that works', async () => {
  const space = workspace({ files: usersModule('users') });
  installProvider(space);
  space.hcl(REQUIRED_PROVIDERS + call('local', './users'));
  await space.apply();
  takeEvents(space);

  space.remove('users');
  space.hcl(REQUIRED_PROVIDERS);
  const failure = () => space.apply().then(() => 'applied', (error: Error) => flat(error.message));
  expect(await failure()).toMatch(/"user" came with module\.local.*Put the module back/);
  space.remove('.terraform');
  expect(await failure()).toMatch(/State has objects of the type stateful_user.*Put the module back/);
  expect(space.state().resources).toHaveLength(1);

  // A module that takes its place, with a type of the same name, must not be asked about the object.
  const unrelated = { ...usersModule('other'), 'other/code/store.mjs': STORE.replaceAll('.json', '.other') };
  Object.entries(unrelated).forEach(([file, content]) => space.write(file, content));
  space.hcl(REQUIRED_PROVIDERS + call('other', './other'));
  expect(await failure()).toMatch(/"local" belongs to another definition.*module\.local.*module\.other/);

  space.remove('other');
  space.hcl(REQUIRED_PROVIDERS);
  Object.entries(usersModule('.')).filter(([file]) => !file.endsWith('.tf')).forEach(([file, content]) => space.write(file, content));
  await space.apply();
  expect(takeEvents(space)).toEqual(['delete local']);
});
