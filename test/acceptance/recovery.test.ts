import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformResource } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';
import type { Workspace } from 'cdktf-stateful/testing';
import { scratchDirectory, workspace } from './support';
import { killRun } from './support/fleet';
import { flat, until } from './support/objects';

/* Each create makes a file in `real/` with a new name, as a server that chooses IDs does. One waits while the file `hold` exists. */

const SCRIPT = `#!/bin/sh
case $STATEFUL_EVENT in
  create)
    id=$KIND-$$
    [ "$KIND" != map ] || id=map
    [ "$KIND" != silent ] || { echo "$STATEFUL_IDEMPOTENCY_KEY" >> keys; while [ -e hold ]; do sleep 0.1; done; }
    cat > "real/$id"
    [ "$KIND" = map ] || printf '{"id":"%s"}' "$id" > "$STATEFUL_OUTPUT"
    [ "$KIND" != slow ] || while [ -e hold ]; do sleep 0.1; done ;;
  read) [ "$KIND" != map ] || STATEFUL_ID=; cat "real/\${STATEFUL_ID:-$KIND}" 2> /dev/null || exit 44 ;;
  update) cat > "real/$STATEFUL_ID" ;;
  delete) rm -f "real/$STATEFUL_ID" ;;
esac
`;

const MODULE = `import fs from 'node:fs';
const get = (id) => (fs.existsSync('real/' + id) ? { ...JSON.parse(fs.readFileSync('real/' + id)), id } : null);
const put = (id, value) => (fs.writeFileSync('real/' + id, JSON.stringify(value)), { id });
export default {
  create: ({ desired, idempotencyKey }) => put('user-' + idempotencyKey.slice(0, 8), desired),
  read: ({ id }) => get(id),
  update: ({ id, desired }) => put(id, desired),
  delete: ({ id }) => fs.rmSync('real/' + id),
  list: () => fs.readdirSync('real').filter((id) => id.startsWith('user-')).map(get),
};
`;

const SCHEMA = { type: 'object', properties: { name: { 'type': 'string', 'x-key': true }, size: { type: 'string' } } };

/** Whether the provider has noted the ID that the waiting create has reported. */
function hasNotedSlowId({ env }: Workspace): boolean {
  const directory = env.XDG_STATE_HOME!;
  const files = (fs.readdirSync(directory, { recursive: true }) as string[]).filter((file) => /\/creates\/.+\//.test(file));
  return files.some((file) => fs.readFileSync(path.join(directory, file), 'utf8').includes('"id":"slow-'));
}

/** Terraform empties the file before each write, so it may have any part of a state. */
function instancesIn(state: string): number {
  try {
    return JSON.parse(state).resources.filter(({ mode }) => mode === 'managed').flatMap(({ instances }) => instances).length;
  } catch {
    return 0;
  }
}

test('the apply after a kill adopts what was made, and an object that has reached state is never adopted', async () => {
  const app = workspace({ files: { 'object.sh': SCRIPT, 'user.mjs': MODULE, 'hold': '' } });
  app.env.XDG_STATE_HOME = scratchDirectory();
  app.write('real/user-old', '{"name":"old","size":"tiny"}');
  app.write('real/named', '{"id":"named","size":"tiny"}');
  const real = () => fs.readdirSync(app.path('real')).sort();
  const synth = (size: string) => app.synth((stack) => {
    const run = Command.script('object.sh');
    const commands = (KIND: string) => ({ onCreate: run, onRead: run, onUpdate: run, onDelete: run, environment: { KIND } });
    new StatefulObject(stack, 'twins', { desired: { size }, count: 2, ...commands('twin') });
    const slowObject = new StatefulObject(stack, 'slow', { desired: { size }, ...commands('slow') });
    new StatefulObject(stack, 'silent', { desired: {}, ...commands('silent') });
    new StatefulObject(stack, 'named', { desired: { id: 'named', size }, adoptExisting: true, ...commands('named') });
    new StatefulMap(stack, 'map', { desired: { a: 'b' }, onCreate: run, onRead: run, environment: { KIND: 'map' } });
    // The killed apply does not get as far as this one.
    new StatefulObject(stack, 'later', { desired: {}, dependsOn: [slowObject], onCreate: Command.shell('true') });
    const resourceType = new ResourceType(stack, 'user', { schema: SCHEMA, handler: Handler.fromModule('user.mjs') });
    new StatefulResource(stack, 'ann', { resourceType, desired: { name: 'ann', size } });
    const adopting = new ResourceType(stack, 'member', { schema: SCHEMA, handler: Handler.fromModule('user.mjs'), adoptExisting: true });
    new StatefulResource(stack, 'old', { resourceType: adopting, desired: { name: 'old', size } });
  });

  synth('small');
  const killed = await app.start(['apply', '-no-color', '-auto-approve']);
  await until(() => hasNotedSlowId(app) && app.exists('keys') && app.read('keys') !== '', 'two creates wait');
  const finishing = () => Number(/Plan: (\d+) to add/.exec(killed.output())?.[1]) - ['slow', 'silent', 'later'].length;
  await until(() => killed.output().match(/: Creation complete/g)?.length === finishing(), 'the other creates have ended');
  let state = '';
  await until(() => instancesIn(state = app.read('terraform.tfstate')) === finishing(), 'state has them');
  await killRun(killed);
  // The kill may have cut a last write short.
  app.write('terraform.tfstate', state);
  const made = real();
  expect(made).toHaveLength(7);

  const planDestroy = () => app.run(['plan', '-destroy', '-no-color']);
  const slow = made.find((id) => id.startsWith('slow'));
  expect(flat((await planDestroy()).output)).toMatch(new RegExp(`Error: This destroy may leave.*stateful_object: "${slow}"`));

  app.remove('hold');
  synth('large');
  const refused = flat((await app.run(['apply', '-no-color', '-auto-approve'])).output);
  expect(refused.match(/Error: \S+ an interrupted apply \w+/g)).toEqual([expect.stringContaining('silent: an interrupted apply may')]);
  expect(refused).toContain('STATEFUL_REPEAT_CREATE=1');
  expect(real()).toEqual(made);
  await app.apply([], { env: { STATEFUL_REPEAT_CREATE: '1' } });
  expect(real().filter((id) => !id.startsWith('silent'))).toEqual(made);
  expect(made.filter((id) => !id.startsWith('map')).map((id) => JSON.parse(app.read(`real/${id}`)).size)).toEqual(Array(6).fill('large'));
  const [first, second] = app.read('keys').trim().split('\n');
  expect(second).toBe(first);
  expect(first).toMatch(/^[\da-f-]{36}$/);

  expect((await planDestroy()).exitCode).toBe(0);

  await app.runToSuccess(['state', 'rm', 'stateful_object.slow']);
  expect((await app.apply(['-refresh=false', '-replace=stateful_user.ann'])).output).not.toMatch(/adopted|may exist/);
  expect(real().filter((id) => id.startsWith('slow'))).toHaveLength(2);
  expect(made.filter((id) => !real().includes(id))).toEqual([expect.stringMatching(/^user-[\da-f]{8}$/)]);
  expect((await app.run(['plan', '-detailed-exitcode'])).exitCode).toBe(0);
});

test('an adopted object is found by a key in another case and keeps its own value, where a new one gets the default', async () => {
  const app = workspace({ files: { 'user.mjs': MODULE, 'real/user-old': '{"name":"old","size":"tiny","team":"a"}' } });
  const properties = {
    name: { ...SCHEMA.properties.name, 'x-compare': 'ignore-case' },
    size: { type: 'string', default: 'medium' },
    team: { type: 'string' },
  };
  app.synth((stack) => {
    const handler = Handler.fromModule('user.mjs');
    const resourceType = new ResourceType(stack, 'member', { schema: { type: 'object', properties }, handler, adoptExisting: true });
    for (const name of ['Old', 'new']) new StatefulResource(stack, name, { resourceType, desired: { name, team: 'b' } });
  });
  await app.apply();
  const real = fs.readdirSync(app.path('real')).map((id) => JSON.parse(app.read(`real/${id}`)));
  expect(real.map(({ name, size, team }) => `${name.toLowerCase()} ${size} ${team}`).sort()).toEqual(['new medium b', 'old tiny b']);
  expect(app.state().resources.map(({ instances }) => instances[0].attributes.size).sort()).toEqual(['medium', 'tiny']);
  expect((await app.run(['plan', '-detailed-exitcode'])).exitCode).toBe(0);
});

test('an apply adopts while Terraform keeps rewriting state for other resources', async () => {
  const app = workspace({ files: { 'object.sh': SCRIPT, 'hold': '', 'real/.keep': '' } });
  app.env.XDG_STATE_HOME = scratchDirectory();
  const run = Command.script('object.sh');
  const synth = (input: string, hasObject = true) => app.synth((stack) => {
    new TerraformResource(stack, 'busy', { terraformResourceType: 'terraform_data', count: 80 }).addOverride('input', input.repeat(2000));
    const commands = { onCreate: run, onRead: run, onDelete: run, environment: { KIND: 'slow' } };
    if (hasObject) new StatefulObject(stack, 'slow', { desired: { size: 'small' }, ...commands });
  });
  synth('a', false);
  await app.apply();
  synth('a');
  const killed = await app.start(['apply', '-no-color', '-auto-approve']);
  await until(() => hasNotedSlowId(app), 'the create waits');
  await killRun(killed);

  app.remove('hold');
  synth('b');
  await app.apply();
  expect(fs.readdirSync(app.path('real'))).toEqual(['.keep', expect.stringMatching(/^slow-/)]);
});
