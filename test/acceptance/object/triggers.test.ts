import { Fn } from 'cdktf';
import { applies, block, object, plansNothing, synth, terraformData, world } from './files';
import { installProvider, REQUIRED_PROVIDERS, usualTools } from '../support';
import { example } from '../support/cdktf-app';
import { expectRan, flat } from '../support/objects';

test.each(usualTools('Terraform'))('triggers and their files update or replace in plain HCL on $name', async ({ terraform }) => {
  const space = world(terraform, { 'sql/a.sql': 'one', 'sql/b.sql': 'one' });
  installProvider(space);
  const define = (round: number) => space.hcl(`${REQUIRED_PROVIDERS}
    resource "terraform_data" "later" { input = "round ${round}" }
    ${block('keyed', '{}', 'triggers = { later = terraform_data.later.output }')}
    resource "terraform_data" "same" {
      input            = "same"
      triggers_replace = ${round}
    }
    ${block('unmoved', '{}', 'triggers = { same = terraform_data.same.output }')}
    ${block('secret', '{}', `triggers = { key = sensitive("hush-${round}") }`)}
    ${block('filed', '{}', 'trigger_files = ["${path.module}/sql/*.sql"]')}
    ${block('fixed', '{}', 'trigger_files = ["sql"]').replace(/on_update.*/, '')}`);
  define(1);
  await applies(space, ['create keyed', 'create unmoved', 'create secret', 'create filed', 'create fixed']);

  define(2);
  space.write('sql/a.sql', 'two');
  space.write('filed.fail-update', '');
  const plan = flat((await space.runToSuccess(['plan', '-no-color', '-out=saved'])).output);
  expect(plan).toContain('"later" = "round 1" -> (known after apply)');
  expect(plan).toMatch(/will be replaced, because of triggerFiles .*? changed: sql\/a\.sql/);
  expect(plan).not.toMatch(/hush|b\.sql/);
  // What is written between plan and apply is what the commands see, and so is what state records.
  space.write('sql/b.sql', 'two');
  const failed = await space.run(['apply', '-no-color', 'saved']);
  expect(failed.output.match(/Error: .*/g)).toEqual([expect.stringContaining('update failed')]);
  expectRan(space, 'update keyed', 'update secret', 'update filed', 'delete fixed', 'create fixed');
  expect(space.read('secret.json').trim()).toBe('{}');

  space.remove('filed.fail-update');
  await applies(space, ['update filed']);
  await plansNothing(space);
});

test.each(usualTools('Terraform'))('a stable output leaves its dependants alone on $name', async ({ terraform }) => {
  const space = world(terraform, { 'server.report': '{"url":"a","token":"hush","old":1}' });
  const define = (port: number) => synth(space, (stack) => {
    const later = Fn.tonumber(terraformData(stack, 'later', port).getStringAttribute('output'));
    const server = object(stack, 'server', { port: later }, { stableOutputs: ['url', 'token'], sensitiveOutputs: ['token'] });
    object(stack, 'client', { url: server.outputString('url'), token: server.outputString('token') }, { onUpdate: undefined });
    object(stack, 'monitor', { port: server.outputNumber('port') });
    // An import records the triggers, and runs nothing.
    object(stack, 'imported', {}, { triggers: { a: '${b}' }, triggerFiles: ['*.sh'] }).importFrom('imported');
  });
  space.write('imported.json', '{}');
  define(1);
  await applies(space, ['create server', 'create client', 'create monitor']);

  define(2);
  space.write('server.report', '{"fresh":"kept","$clear":["old"]}');
  expect(await applies(space, ['update server', 'update monitor'])).toMatch(/new outputs appear at the next plan.*did not show fresh/);
  expect(JSON.parse(space.read('monitor.json'))).toEqual({ port: 2 });

  define(3);
  space.write('server.report', '{"url":"b"}');
  const { output } = await space.run(['apply', '-no-color', '-auto-approve']);
  expect(output.match(/Error: .*/g)).toEqual([expect.stringContaining('server: update changed a stable output')]);
  expect(output).not.toContain('hush');
  expectRan(space, 'update server');
  await applies(space, ['delete client', 'create client', 'update monitor']);
  expect(JSON.parse(space.read('client.json'))).toEqual({ url: 'b', token: 'hush' });
  const server = space.state().resources.find(({ name }) => name === 'server')!;
  expect(server.instances[0].attributes).toHaveProperty('outputs.value', { url: 'b', port: 3, fresh: 'kept' });
});

test('the null-resource example takes over a null_resource, and runs none of its provisioners', async () => {
  const env: Record<string, string> = {};
  const { app, synth: synthesize, terraform, apply, plan, destroy } = await example('null-resource', env);
  const main = app.read('main.ts');
  const use = async (source: string) => {
    await synthesize({ 'main.ts': source });
    await terraform('init');
  };
  await use(app.read('before.ts'));
  await apply();
  await use(main);

  env.TF_VAR_release = '2';
  await expect(plan()).rejects.toThrow(/its triggers differ from those of the null_resource/);
  env.TF_VAR_release = '1';
  expect(await apply()).toContain('0 added, 1 changed, 0 destroyed');
  expect(await plan()).toContain('No changes');
  expect(app.read('service.log')).toBe('installed\n');

  env.TF_VAR_release = '2';
  app.write('config/service.conf', 'workers = 4\n');
  expect(flat(await apply())).toMatch(/triggers = { # forces replacement ~ "release" = "1" -> "2".*changed: config\/service\.conf/);
  await destroy();
  expect(app.read('service.log')).toBe('installed\nremoved\ninstalled\nremoved\n');
});
