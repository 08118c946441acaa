import { TerraformVariable } from 'cdktf';
import { Command, StatefulObject, StatefulProvider, StatefulQuery } from 'cdktf-stateful';
import { applies, object, outputs, plansNothing, synth, world } from './files';
import { flat, takeEvents } from '../support/objects';

test('-refresh=false, -refresh-only, -replace, and a saved plan applied from another checkout', async () => {
  const space = world();
  const define = (size: number) => (stack) => outputs(stack, { size: object(stack, 'thing', { a: { size }, b: 1 }).output('a.size') });
  synth(space, define(1));
  await applies(space, ['create thing']);
  space.write('thing.json', '{"a":{"size":7},"b":1}');
  await plansNothing(space, ['-refresh=false']);
  await applies(space, [], ['-refresh-only']);
  expect(space.outputs()).toEqual({ size: 7 });
  expect(await applies(space, ['update thing'], ['-refresh=false'])).toContain('size = 7 -> 1');

  space.write('thing.json', '{"a":{"size":8},"b":1}');
  await applies(space, ['delete thing', 'create thing'], ['-replace=stateful_object.thing']);
  expect(JSON.parse(space.read('thing.deleted'))).toEqual({ a: { size: 1 }, b: 1 });

  synth(space, define(2));
  const { file } = await space.plan();
  const elsewhere = space.copy();
  synth(elsewhere, define(2));
  await applies(elsewhere, ['update thing'], [file]);
  expect(elsewhere.outputs()).toEqual({ size: 2 });
  expect(takeEvents(space)).toEqual([]);
});

test('a failed create with an ID is tainted, as is one whose read fails, and a reused ID is not deleted', async () => {
  const space = world(undefined, {
    'half.report': '{"id":1}', 'half.fail-create': '', 'unread.report': '{"id":2}', 'unread.fail-read': '', 'reused.report': '{"id":1}',
  });
  synth(space, (stack) => {
    object(stack, 'half', {});
    object(stack, 'unread', {});
    object(stack, 'reused', { key: 'a' }, { replaceOn: ['key'], lifecycle: { createBeforeDestroy: true } });
  });
  const { exitCode, output } = await space.run(['apply', '-no-color', '-auto-approve']);
  expect(exitCode).toBe(1);
  expect(flat(output)).toMatch(/Error: \S*unread: read failed.*connection refused/);
  expect(takeEvents(space).sort()).toEqual(['create half', 'create reused', 'create unread']);
  expect(space.state().resources.find(({ name }) => name === 'half')?.instances).toMatchObject([
    { status: 'tainted', attributes: { id: '1' } },
  ]);

  ['half.fail-create', 'unread.fail-read'].forEach((file) => space.remove(file));
  const events = ['delete half', 'create half', 'delete unread', 'create unread', 'create reused'];
  const replaced = await applies(space, events, ['-replace=stateful_object.reused']);
  expect(replaced).toContain('reused: delete was skipped');
  await plansNothing(space);
});

test('each alias has its own environment and ephemeral secret, and a removed object is deleted with the current one', async () => {
  const space = world();
  const note = Command.shell('echo "$STATEFUL_EVENT $SITE $TOKEN" >> events; echo "using $TOKEN" >&2');
  const define = (present: boolean) => space.synth((stack) => {
    const variable = new TerraformVariable(stack, 'token', { type: 'string' });
    variable.addOverride('ephemeral', true);
    for (const alias of [undefined, 'west']) {
      const site = alias ?? 'home';
      const provider = new StatefulProvider(stack, `provider-${site}`, { alias, environment: { SITE: site } });
      const secrets = { TOKEN: provider.addSecret('token', `${variable.stringValue}-${site}`) };
      if (present) new StatefulObject(stack, site, { desired: {}, onCreate: note, onDelete: note, secrets, provider });
      const command = Command.shell('printf \'["%s", "%s"]\' "$SITE" "${#TOKEN}"', { secrets });
      outputs(stack, { [site]: new StatefulQuery(stack, `query-${site}`, { command, provider }).output('') });
    }
  });
  const log = space.path('terraform.log');
  Object.assign(space.env, { TF_VAR_token: 'hush1', TF_LOG_PROVIDER: 'debug', TF_LOG_PATH: log });
  define(true);
  await applies(space, ['create home hush1-home', 'create west hush1-west']);
  expect(space.outputs()).toEqual({ home: ['home', '10'], west: ['west', '10'] });
  expect(JSON.stringify(space.state())).not.toContain('hush');

  space.env.TF_VAR_token = 'hush2';
  await plansNothing(space);
  define(false);
  await applies(space, ['delete home hush2-home', 'delete west hush2-west']);
  expect(space.read(log)).toContain('using ');
  expect(space.read(log)).not.toContain('hush');
});
