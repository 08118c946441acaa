import * as fs from 'node:fs';
import * as path from 'node:path';
import { PgBackend } from 'cdktf';
import { Command, StatefulMap, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { Construct } from 'constructs';
import { scratchDirectory, workspace } from './support';
import { CdktfApp } from './support/cdktf-app';
import { COMMANDS, SHELL, takeEvents, until } from './support/objects';
import { startPostgres } from './support/postgres';

const NAMES = ['map', 'object', 'unread'];
const each = (event: string, names = NAMES) => names.map((name) => `${event} {"name":"${name}"}`);

/** One object of each wiring, two constructs deep, as files in `directory`. */
function addObjects(stack, directory: string): void {
  const scope = new Construct(new Construct(stack, 'outer'), 'inner');
  const props = (name: string) => ({ desired: { name }, environment: { FILE: path.join(directory, name) }, ...COMMANDS });
  new StatefulMap(scope, 'map', props('map'));
  new StatefulMap(scope, 'unread', { ...props('unread'), onRead: undefined, onDelete: Command.script('delete.sh') });
  new StatefulObject(scope, 'object', { ...props('object'), onCreate: Command.script('write.sh'), onDelete: Command.script('delete.sh') });
}
const SCRIPTS = { 'write.sh': `#!/bin/sh\n${SHELL.write}`, 'delete.sh': `#!/bin/sh\n${SHELL.remove}` };

test('three checkouts share state in PostgreSQL: one creates, one repairs, one deletes', async () => {
  const postgres = await startPostgres();
  try {
    const real = scratchDirectory();
    const checkout = (hasObjects: boolean) => {
      const app = workspace({ env: { ...postgres.env, PGPASSWORD: postgres.password }, files: hasObjects ? SCRIPTS : {} });
      app.synth((stack) => {
        stack.node.tryRemoveChild('backend');
        new PgBackend(stack, { connStr: `postgres://postgres@127.0.0.1:${postgres.env.PGPORT}/postgres?sslmode=disable` });
        new StatefulProvider(stack, 'stateful');
        if (hasObjects) addObjects(stack, real);
      });
      return app;
    };
    const [first, second, third] = [checkout(true), checkout(true), checkout(false)];

    expect((await second.run(['validate'])).exitCode).toBe(0);
    first.write('hold-create', '');
    const creating = await first.start(['apply', '-auto-approve', '-no-color']);
    await until(() => first.exists('started'), 'create has started');
    await expect(second.apply()).rejects.toThrow('Error acquiring the state lock');
    first.remove('hold-create');
    expect(await creating.done).toMatchObject({ exitCode: 0 });
    expect(takeEvents(first).sort()).toEqual(each('create'));
    expect(postgres.query('select data from terraform_remote_state.states')).toContain('stateful_receipt');

    expect((await second.plan()).empty).toBe(true);
    for (const name of ['map', 'object']) fs.writeFileSync(path.join(real, name), '{"name":"drifted"}');
    await second.apply();
    expect(takeEvents(second).sort()).toEqual(each('update', ['map', 'object']));
    expect((await first.plan()).empty).toBe(true);

    await third.apply();
    expect(takeEvents(third).sort()).toEqual(each('delete'));
    expect(fs.readdirSync(real)).toEqual([]);
  } finally {
    await postgres.stop();
  }
});

test('a saved plan applies from a copy of the stack\'s directory, with the original gone', async () => {
  const real = scratchDirectory();
  const planner = workspace({ files: SCRIPTS });
  planner.synth((stack) => addObjects(stack, real));
  expect((await planner.run(['plan', '-out=saved.tfplan'])).exitCode).toBe(0);

  const runner = new CdktfApp();
  const copy = 'cdktf.out/stacks/test';
  const filter = (file: string) => path.basename(file) !== '.terraform';
  fs.cpSync(planner.stackDirectory, runner.path(copy), { recursive: true, verbatimSymlinks: true, filter });
  await planner.dispose();
  await runner.terraform(copy, ['init']);
  await runner.terraform(copy, ['apply', 'saved.tfplan']);
  expect(runner.read('events').trim().split('\n').sort()).toEqual(each('create'));
  expect(fs.readdirSync(real).sort()).toEqual(NAMES);
});

test('values pass between stacks', async () => {
  const app = new CdktfApp().installUnpacked();
  app.write('main.js', `const { App, TerraformStack } = require('cdktf');
    const { Command, StatefulMap, StatefulObject } = require('cdktf-stateful');
    const app = new App();
    const [first, second] = ['first', 'second'].map((name) => new TerraformStack(app, name));
    const map = new StatefulMap(first, 'map', { desired: { foo: 'bar' }, onUpdate: Command.shell('true') });
    const onCreate = Command.shell('echo \\'{"id": "db-1", "port": 5432, "tags": ["a"]}\\' > "$STATEFUL_OUTPUT"');
    const object = new StatefulObject(first, 'object', { desired: {}, onCreate });
    const commands = (file) => ({
      onUpdate: Command.shell('cat > "$FILE"'),
      onRead: Command.shell('cat "$FILE" || exit 44'),
      environment: { FILE: file, OWNER: object.id },
    });
    new StatefulMap(second, 'map', { desired: { id: object.id, hash: map.hash }, ...commands('map.json') });
    const desired = { hash: map.hash, port: object.outputNumber('port'), tags: object.outputList('tags') };
    new StatefulObject(second, 'object', { desired, ...commands('object.json') });
    app.synth();`);
  await app.run([process.execPath, 'main.js']);
  for (const stack of ['first', 'second']) {
    for (const args of [['init'], ['apply', '-auto-approve']]) await app.terraform(`cdktf.out/stacks/${stack}`, args);
  }
  const hash = '7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b';
  expect(JSON.parse(app.read('map.json'))).toEqual({ id: 'db-1', hash });
  expect(JSON.parse(app.read('object.json'))).toEqual({ hash, port: 5432, tags: ['a'] });
});
