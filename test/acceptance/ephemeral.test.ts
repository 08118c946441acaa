import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as path from 'node:path';
import { TerraformOutput, TerraformResource, TerraformStack } from 'cdktf';
import {
  ActionEvent, Command, Secret, StatefulAction, StatefulEphemeral, StatefulFunctions, StatefulMap, StatefulObject, StatefulProvider,
} from 'cdktf-stateful';
import { PACKAGE, TERRAFORM, TERRAFORM_OLD, TOFU, workspace } from './support';
import { example } from './support/cdktf-app';
import { until } from './support/objects';
import { unzipped } from './support/zip';

const TOKEN = 'short-lived-4f9c';
const { shell } = Command;

test.concurrent.each([['Terraform', TERRAFORM], ['OpenTofu', TOFU]])('%s: the value is used, renewed and closed', async (_, terraform) => {
  const space = workspace({ terraform, env: { SOURCE: TOKEN, TF_LOG: 'trace' } });
  space.synth((stack) => {
    const login = new StatefulEphemeral(stack, 'login', {
      onOpen: shell('echo >> opened; echo "$SOURCE" >&2; printf \'{"token":"%s"}\' "$SOURCE"'),
      onRenew: shell('tee -a renewed; echo >> renewed'),
      onClose: shell('tee -a closed; echo >> closed'),
      renewAfterSeconds: 0.2,
    });
    const relay = new StatefulEphemeral(stack, 'relay', {
      onOpen: shell('printf \'"%s"\' "$KEY"', { secrets: { KEY: Secret.fromEnvironment('SOURCE') } }),
      dependsOn: [login],
    });
    const provider = new StatefulProvider(stack, 'user', { alias: 'user' });
    new StatefulObject(stack, 'note', {
      provider,
      desired: {},
      secrets: { A: provider.addSecret('a', login.outputString('token')), B: provider.addSecret('b', relay.outputString('')) },
      timeoutSeconds: 30,
      onUpdate: shell('echo "$A $B" | tee used; : > renewed; until [ $(wc -l < renewed) -ge 2 ]; do sleep 0.1; done'),
    });
    new TerraformOutput(stack, 'drift', { value: StatefulFunctions.drift(stack, { a: ['${x}', 1], b: null }, { a: ['${x}', 2], c: 3 }) });
    new TerraformOutput(stack, 'hash', { value: StatefulFunctions.hash(stack, null) });
  });
  const file = space.path('saved.tfplan');
  const plan = await space.run(['plan', '-no-color', `-out=${file}`]);
  expect(plan.output.match(/^Error: [^]{0,1000}/m)?.[0]).toBeUndefined();
  const applied = await space.apply([file]);

  expect(space.read('used')).toBe(`${TOKEN} ${TOKEN}\n`);
  expect(space.read('renewed')).toContain(`{"token":"${TOKEN}"}\n`);
  expect(space.read('closed')).toBe(`{"token":"${TOKEN}"}\n`.repeat(space.read('opened').length));
  expect(space.outputs()).toEqual({ drift: ['a[1]'], hash: '74234e98afe7498fb5daf1f36ac2d78acc339464f950703b8c019892f982b90b' });
  const saved = unzipped(file);
  expect(saved).toContain('stateful_ephemeral');
  expect(applied.output).toContain('test/login: ');
  expect([saved, space.read('terraform.tfstate'), plan.output, applied.output].map((text) => text.includes(TOKEN))).not.toContain(true);
});

test('a value for its own provider is refused at synth', () => {
  expect(() => workspace().synth((stack) => {
    const login = new StatefulEphemeral(stack, 'login', { onOpen: shell('true') });
    new StatefulProvider(stack, 'stateful').addSecret('token', login.outputString('token'));
  })).toThrow(/test\/login.*is a cycle/);
});

test.concurrent('actions run around the commands of their resources, and by -invoke', async () => {
  const space = workspace();
  const define = (value: string) => (stack: TerraformStack): void => {
    const note = (name: string) => new StatefulAction(stack, name, { command: shell('cat >> events; echo >> events'), input: name });
    const map = new StatefulMap(stack, 'map', { desired: { value }, onUpdate: shell('sleep 0.5; echo command >> events') });
    note('before').triggerOn(map, [ActionEvent.BEFORE_UPDATE]);
    note('after').triggerOn(map, [ActionEvent.AFTER_UPDATE]);
    const plain = new TerraformResource(stack, 'plain', { terraformResourceType: 'null_resource' });
    new StatefulAction(stack, 'hello', { command: shell('echo "made $((6 * 7))"') }).triggerOn(plain, [ActionEvent.AFTER_CREATE]);
    new StatefulAction(stack, 'broken', { command: shell('exit 3') });
  };
  space.synth(define('a'));
  expect((await space.apply()).output).toContain('made 42');
  space.synth(define('b'));
  await space.apply();
  expect(space.read('events')).toBe('command\n"before"\ncommand\n"after"\n');
  await expect(space.apply(['-invoke=action.stateful_action.broken'])).rejects.toThrow(/test\/broken: invoke failed[^]*code 3/);
});

test.concurrent('an action that prints as it is interrupted fails, and does not crash Terraform', async () => {
  const space = workspace();
  const command = shell('trap "sleep 0.3; echo cleaning up; sleep 0.3; echo done; exit 1" TERM; echo started; sleep 30 & wait');
  space.synth((stack) => new StatefulAction(stack, 'slow', { command }));
  const running = await space.start(['apply', '-auto-approve', '-no-color', '-invoke=action.stateful_action.slow']);
  await until(() => /: started$/m.test(running.output()), 'the action has started');
  running.signalGroup('SIGINT');
  const { exitCode, output } = await running.done;
  expect([exitCode, output.includes('panic')]).toEqual([1, false]);
});

test.concurrent.each([
  ['StatefulEphemeral needs Terraform 1.10', TERRAFORM_OLD, (s: TerraformStack) => new StatefulEphemeral(s, 'a', { onOpen: shell(':') })],
  ['StatefulAction needs Terraform 1.14', TERRAFORM_OLD, (s: TerraformStack) => new StatefulAction(s, 'a', { command: shell(':') })],
  ['OpenTofu has no actions', TOFU, (s: TerraformStack) => new StatefulAction(s, 'a', { command: shell(':') })],
  ['StatefulFunctions needs', TERRAFORM_OLD, (s: TerraformStack) => new TerraformOutput(s, 'a', { value: StatefulFunctions.hash(s, 1) })],
])('too old: %s', async (message, terraform, define) => {
  const space = workspace({ terraform });
  space.synth(define);
  await expect(space.plan()).rejects.toThrow(message);
  space.synth((stack) => new StatefulProvider(stack, 'stateful'));
  expect((await space.run(['init'])).exitCode).toBe(0);
});

test.concurrent('-debug serves one run after another', async () => {
  const space = workspace();
  space.synth((stack) => new StatefulObject(stack, 'a', { desired: {}, onUpdate: shell('echo "$WHO" > who'), onDelete: shell('rm who') }));
  const env = { ...process.env, WHO: 'debugged' };
  const provider = spawn(process.execPath, [path.join(PACKAGE, 'lib/bin/provider.js'), '-debug'], { cwd: space.stackDirectory, env });
  const exited = once(provider, 'exit');
  try {
    space.env.TF_REATTACH_PROVIDERS = /TF_REATTACH_PROVIDERS='(.*)'/.exec(String(await once(provider.stdout, 'data')))![1];
    await space.apply();
    expect(space.read('who')).toBe('debugged\n');
    await space.destroy();
    expect(space.exists('who')).toBe(false);
  } finally {
    provider.kill('SIGINT');
  }
  expect(await exited).toEqual([0, null]);
});

test.concurrent.each([
  ['ephemeral', /1 added/],
  ['action', /Loaded \{"foo":"bar"\}/],
  ['functions', /"size",[^]*hash = "7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b"/],
])('the example %s', async (name, expected) => {
  const { apply } = await example(name);
  expect(await apply()).toMatch(expected);
});
