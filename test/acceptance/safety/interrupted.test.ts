import * as fs from 'node:fs';
import { PgBackend, TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulFile, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { usualTools, workspace } from '../support';
import { descendants, killRun } from '../support/fleet';
import { flat, until } from '../support/objects';
import { Postgres, startPostgres } from '../support/postgres';

/* State is in PostgreSQL. Each server stands for a stage, whose objects are the files `real/PORT/KIND/ID`, with IDs that count from 1. */

const SCRIPT = `#!/bin/sh
mkdir -p "real/$PGPORT/$KIND" && cd "real/$PGPORT/$KIND" || exit 1
case $STATEFUL_EVENT in
  create)
    id=\${STATEFUL_ID:-$(($(ls | wc -l) + 1))}
    cat > "$id"
    [ -n "$STATEFUL_ID" ] || printf '{"id":"%s"}' "$id" > "$STATEFUL_OUTPUT" ;;
  read) cat "./$STATEFUL_ID" 2> /dev/null || exit 44 ;;
  update) cat > "$STATEFUL_ID" ;;
  delete) rm "$STATEFUL_ID" ;;
esac
`;

const run = Command.script('object.sh');
const commands = { onCreate: run, onRead: run, onUpdate: run, onDelete: run };
const APPLY = ['apply', '-no-color', '-auto-approve'];

let staging: Postgres;
let prod: Postgres;
let states = 0;

beforeAll(async () => {
  staging = await startPostgres();
  prod = await startPostgres();
});
afterAll(() => Promise.all([staging?.stop(), prod?.stop()]));

function project(terraform: string) {
  // By default, Terraform saves a remote state after 20 s of an apply.
  const env = { ...staging.env, PGPASSWORD: staging.password, TF_STATE_PERSIST_INTERVAL: '3600' };
  const app = workspace({ terraform, env, files: { 'object.sh': SCRIPT, 'hold': '' } });
  const schemaName = `state_${++states}`;
  return {
    app,
    /** While the file `hold` exists, the apply waits after the resources at `addresses`, and still needs the provider. */
    synth: (addresses: string[], define: (stack: TerraformStack) => void) => app.synth((stack) => {
      stack.node.tryRemoveChild('backend');
      new PgBackend(stack, { connStr: 'sslmode=disable', schemaName });
      define(stack);
      const command = `cd '${app.directory}'; touch held; while [ -e hold ]; do sleep 0.1; done`;
      stack.addOverride('resource.terraform_data.gate', { depends_on: addresses, provisioner: [{ 'local-exec': { command } }] });
      stack.addOverride('resource.stateful_string.last', { depends_on: ['terraform_data.gate'], desired: 'last' });
    }),
    objects: ({ env: { PGPORT } }: Postgres, kind: string) =>
      fs.readdirSync(app.path(`real/${PGPORT}/${kind}`)).map((id) => JSON.parse(app.read(`real/${PGPORT}/${kind}/${id}`)).size),
    async refusal(args: string[], options = {}) {
      const { exitCode, output } = await app.run(args, options);
      expect(exitCode).toBe(1);
      return output;
    },
  };
}

describe.each(usualTools())('with $name and a remote state', ({ terraform }) => {
  test('what a killed apply has made is adopted by its own stage, and never by one that differs only in a variable', async () => {
    const { app, synth, objects, refusal } = project(terraform);
    const addresses = ['stateful_object.object', 'stateful_thing.typed', 'null_resource.map', 'stateful_object.file'];
    const configure = (size: string) => synth(addresses, (stack) => {
      new StatefulObject(stack, 'object', { desired: { size }, ...commands, environment: { KIND: 'object' } });
      const schema = { type: 'object', properties: { size: { type: 'string' } } };
      const handler = Handler.fromCommands(commands);
      const resourceType = new ResourceType(stack, 'thing', { schema, handler, environment: { KIND: 'typed' } });
      new StatefulResource(stack, 'typed', { resourceType, desired: { size } });
      new StatefulMap(stack, 'map', { desired: { size: 'small' }, ...commands, environment: { KIND: 'map' } });
      new StatefulFile(stack, 'file', { path: app.path('file'), content: 'text' });
    });
    const inProd = { env: { PGPORT: prod.env.PGPORT } };
    app.write(`real/${prod.env.PGPORT}/object/1`, '{"size":"small"}');
    app.write(`real/${prod.env.PGPORT}/typed/1`, '{"size":"huge"}');

    configure('small');
    const killed = await app.start(APPLY);
    await until(() => app.exists('held'), 'the creates');
    await killRun(killed);
    await until(() => staging.query('SELECT 1 FROM pg_locks WHERE locktype = \'advisory\'') === '', 'the state is unlocked');
    app.remove('hold');
    expect(flat(await refusal(['destroy', '-no-color', '-auto-approve']))).toMatch(/This destroy may leave.*stateful_thing: "1"/);

    configure('large');
    const refused = flat(await refusal(APPLY, inProd));
    expect(refused.match(/other environment variables/g)).toHaveLength(4);
    expect(refused).toContain('began to create "1"');
    expect([objects(prod, 'object'), objects(prod, 'typed'), objects(prod, 'map')]).toEqual([['small'], ['huge'], []]);

    // Somebody changes one object, which then has to be imported.
    app.write(`real/${staging.env.PGPORT}/typed/1`, '{"size":"tiny"}');
    expect(flat(await refusal(APPLY)).match(/Error: \S+/g)).toEqual(['Error: test/typed:']);
    expect(objects(staging, 'typed')).toEqual(['tiny']);
    await app.runToSuccess(['import', 'stateful_thing.typed', '1']);
    await app.apply();
    expect([objects(staging, 'object'), objects(staging, 'typed'), objects(staging, 'map')]).toEqual([['large'], ['large'], ['small']]);
    expect(app.read('file')).toBe('text');

    await app.runToSuccess(['state', 'rm', 'stateful_object.object']);
    await app.apply();
    expect(objects(staging, 'object')).toEqual(['large', 'large']);
  });

  test('an equal instance does not adopt an object that may be in state, and is created once the record is dismissed', async () => {
    const { app, synth, objects, refusal } = project(terraform);
    const twins = ['stateful_object.plain', 'stateful_object.overridden', 'stateful_map.map'];
    const configure = (count: number) => synth(twins, (stack) => {
      const [desired, script] = [{ size: 'small' }, { script: app.path('object.sh'), working_directory: app.directory }];
      const code = { on_create: script, on_read: script, on_update: script, on_delete: script };
      stack.addOverride('resource.stateful_object.plain', { count, desired, ...code, environment: { KIND: 'plain' } });
      new StatefulObject(stack, 'overridden', { desired, ...commands, environment: { KIND: 'overridden' } }).addOverride('count', count);
      new StatefulMap(stack, 'map', { count, desired, ...commands, environment: { KIND: 'map' } });
    });
    const counts = () => ['plain', 'overridden', 'map'].map((kind) => objects(staging, kind).length);

    // Terraform outlives its provider, and so saves the first instances.
    configure(1);
    const killed = await app.start(APPLY);
    await until(() => app.exists('held'), 'the creates');
    const children = descendants(killed.pid).filter(({ parent }) => parent === killed.pid);
    children.filter(({ command }) => /provider-stateful|provider\.js/.test(command)).forEach(({ pid }) => process.kill(pid, 'SIGKILL'));
    app.remove('hold');
    expect((await killed.done).exitCode).toBe(1);

    configure(2);
    const targets = twins.map((address) => `-target=${address}[1]`);
    const refused = await refusal([...APPLY, ...targets]);
    expect(flat(refused).match(/Another instance may have the object/g)).toHaveLength(3);
    expect(counts()).toEqual([1, 1, 1]);

    refused.match(/(?<=^ +)\/\S+\/creates\/\S+$/gm)!.forEach((record) => fs.rmSync(record));
    await app.apply(targets);
    expect(counts()).toEqual([2, 2, 2]);
  });
});
