import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { LocalBackend, TerraformStack, TerraformVariable } from 'cdktf';
import {
  Command, Handler, ResourceType, Secret, StatefulAction, StatefulEphemeral, StatefulMap, StatefulObject, StatefulProvider, StatefulQuery,
  StatefulResource,
} from 'cdktf-stateful';
import type { Workspace } from 'cdktf-stateful/testing';
import { applies, block, object, outputs, plansNothing, synth, world } from '../object/files';
import {
  installProvider, PACKAGE, REQUIRED_PROVIDERS, scratchDirectory, TERRAFORM, TERRAFORM_OLD, usualTools, workspace,
} from '../support';
import { expectRan, flat } from '../support/objects';

async function refused(space: Workspace, command = ['apply', '-auto-approve']): Promise<string> {
  const { exitCode, output } = await space.run([...command, '-no-color', '-input=false']);
  expect({ exitCode, output }).toMatchObject({ exitCode: 1 });
  return flat(output);
}

describe.each(usualTools())('with $name', ({ terraform }) => {
  test('no plan in plain HCL prints an output that repeats a sensitive value', async () => {
    const space = world(terraform, { 'a.report': '{"url":"db://me:hush-one@host","home":"/srv/1"}' });
    installProvider(space);
    const configure = (size: number) => space.hcl(`${REQUIRED_PROVIDERS}
      variable "password" { sensitive = true }
      ${block('a', `{ password = var.password, size = ${size} }`)}
      ${block('stable', '{ password = var.password, size = 1 }', 'stable_outputs = ["size"]')}
      ${block('open', '{ name = "web" }', size === 1 ? '' : 'sensitive = false')}
      output "home" { value = stateful_object.a.outputs.home }
      output "url" {
        value     = stateful_object.a.sensitive_values.url
        sensitive = true
      }
      ${size === 1 ? '' : 'output "name" { value = stateful_object.open.outputs.name }'}`);
    space.env.TF_VAR_password = 'hush-one';
    configure(1);
    let printed = await applies(space, ['create a', 'create stable', 'create open']);

    // The URL keeps the old password, which is no longer in desired.
    space.env.TF_VAR_password = 'hush-two';
    configure(2);
    printed += await applies(space, ['update a', 'update stable']);
    expect(space.outputs()).toEqual({ home: '/srv/1', url: 'db://me:hush-one@host', name: 'web' });
    printed += (await space.destroy()).output;
    expect(printed.match(/.{0,100}hush.{0,30}/g)).toBeNull();
  });

  test('a nested path hides an output, and a misspelt path is refused', async () => {
    const report = '{"db":{"password":"hush-made"},"token":"hush-token","url":"db://hush-variable@host","home":"/srv"}';
    const space = world(terraform, { 'a.report': report });
    space.env.TF_VAR_secret = 'hush-variable';
    const define = (size: number, token: string, name: string) => synth(space, (stack) => {
      const secret = new TerraformVariable(stack, 'secret', { type: 'string', sensitive: true }).stringValue;
      const a = object(stack, 'a', { name: 'a', size, secret }, { sensitiveOutputs: ['db.password', token], replaceOn: [name, 'region'] });
      new StatefulMap(stack, 'map', { desired: { name: 'a' }, replaceOn: [name], onUpdate: Command.shell('true') });
      outputs(stack, { home: a.outputString('home') });
      outputs(stack, { hidden: ['db.password', 'token', 'url'].map((key) => a.outputString(key)) }, true);
    });
    define(1, 'token', 'nmae');
    let printed = await refused(space);
    ['a', 'map'].forEach((name) => expect(printed).toContain(`${name}: nmae in replaceOn (replace_on) looks misspelt`));
    expectRan(space);

    define(1, 'tokn', 'name');
    printed += await refused(space);
    expect(printed).toMatch(/tokn in sensitiveOutputs \(sensitive_outputs\) looks misspelt.*it has token.*terraform untaint/);
    await space.runToSuccess(['untaint', 'stateful_object.a']);
    define(2, 'token', 'name');
    printed += await applies(space, ['create a', 'update a']);
    expect(space.outputs()).toEqual({ home: '/srv', hidden: ['hush-made', 'hush-token', 'db://hush-variable@host'] });
    expect(printed.match(/.{0,100}hush.{0,30}/g)).toBeNull();
  });

  test('a sensitive value in an environment is printed neither in an output nor in an error', async () => {
    const space = world(terraform);
    space.env.TF_VAR_secret = 'hush-variable';
    const define = (update: string) => synth(space, (stack) => {
      const PASSWORD = new TerraformVariable(stack, 'secret', { type: 'string', sensitive: true }).stringValue;
      const environment = { PASSWORD, HOME_PATH: new TerraformVariable(stack, 'path', { default: '/srv' }).stringValue };
      const read = 'printf \'{"url":"db://%s@host","password":"set","home":"%s"}\' "$PASSWORD" "$HOME_PATH"';
      const commands = (options = {}) => ({ onRead: Command.shell(read, options), onUpdate: Command.shell(update, options) });
      const all = [{ ...commands(), environment }, commands({ environment })]
        .map((props, index) => object(stack, `o${index}`, {}, { environment: {}, ...props, triggers: { update } }));
      outputs(stack, { homes: all.map((each) => each.outputString('home')) });
      outputs(stack, { urls: all.map((each) => each.outputString('url')) }, true);
    });
    define('true');
    await space.apply();
    expect(space.outputs()).toEqual({ homes: ['/srv', '/srv'], urls: ['db://hush-variable@host', 'db://hush-variable@host'] });
    define('echo "denied: $PASSWORD"; false');
    const printed = await refused(space);
    expect(printed).toContain('denied: (secret)');
    expect(printed.match(/.{0,100}hush.{0,30}/g)).toBeNull();
  });

  describe('a sensitive value in an environment', () => {
    const FAILS = 'echo "denied: $PASSWORD at $HOME_PATH" >&2; exit 3';
    const fails = Command.shell(FAILS);
    const variables = (stack) => ({
      PASSWORD: new TerraformVariable(stack, 'secret', { type: 'string', sensitive: true, default: 'hush-variable' }).stringValue,
      HOME_PATH: new TerraformVariable(stack, 'path', { default: '/srv' }).stringValue,
    });
    const typed = (stack, props) => new StatefulResource(stack, 'typed', {
      desired: {},
      resourceType: new ResourceType(stack, 'item', {
        schema: { type: 'object', properties: { name: { type: 'string' } } }, handler: Handler.fromCommands({ onUpdate: fails }), ...props,
      }),
    });

    test('is not in the error of any other construct', async () => {
      const space = workspace({ terraform });
      const define = (add) => space.synth((stack) => {
        const environment = variables(stack);
        new StatefulProvider(stack, 'stateful');
        add(stack, environment, new StatefulProvider(stack, 'shared', { alias: 'shared', environment }));
      });
      const expectHidden = (printed: string, errors: number) => {
        expect(printed.match(/denied: \(secret\) at \/srv/g)?.length).toBeGreaterThanOrEqual(errors);
        expect(printed.match(/.{0,100}hush.{0,30}/g)).toBeNull();
      };
      define((stack, environment, provider) => {
        new StatefulMap(stack, 'read', { desired: {}, onRead: fails, environment });
        new StatefulQuery(stack, 'query', { command: Command.shell(FAILS, { environment }) });
        new StatefulQuery(stack, 'shared-query', { command: fails, provider });
        const later = new StatefulObject(stack, 'later', { desired: {}, onUpdate: Command.shell('true') });
        typed(stack, { provider, environment: { UNKNOWN: later.id } });
      });
      expectHidden(await refused(space), 3);
      define((stack, environment, provider) => {
        new StatefulMap(stack, 'map', { desired: {}, onUpdate: fails, environment });
        new StatefulMap(stack, 'shared-map', { desired: {}, onUpdate: fails, provider });
        new StatefulObject(stack, 'object', { desired: {}, onUpdate: fails, provider });
        const secrets = { TOKEN: Secret.fromCommand(Command.shell(FAILS, { environment })) };
        new StatefulObject(stack, 'signs-in', { desired: {}, onUpdate: Command.shell('true'), secrets });
        typed(stack, { environment });
      });
      expectHidden(await refused(space), 5);
      // The oldest Terraform has neither of these, and OpenTofu has no actions.
      if (terraform !== TERRAFORM) return;
      define((stack, environment) => {
        const token = new StatefulEphemeral(stack, 'token', { onOpen: Command.shell(FAILS, { environment }) });
        new StatefulProvider(stack, 'signed-in', { alias: 'signed_in' }).addSecret('token', token.outputString('token'));
      });
      expectHidden(await refused(space), 1);
      define((stack, environment) => new StatefulAction(stack, 'action', { command: Command.shell(FAILS, { environment }) }));
      expectHidden(await refused(space, ['apply', '-auto-approve', '-invoke=action.stateful_action.action']), 1);
    });

    test('makes the result of a query sensitive only if that repeats it', async () => {
      const space = workspace({ terraform });
      const define = (isMarked: boolean) => space.synth((stack) => {
        const environment = variables(stack);
        const [url, home] = ['db://$PASSWORD@host', '$HOME_PATH'].map((text, index) =>
          new StatefulQuery(stack, `q${index}`, { command: Command.shell(`printf '{"text":"%s"}' "${text}"`, { environment }) }));
        const nothing = new StatefulQuery(stack, 'nothing', { command: Command.shell('echo null', { environment }) });
        outputs(stack, { home: home.outputString('text'), nothing: nothing.output('') });
        outputs(stack, { url: url.outputString('text') }, isMarked);
      });
      define(false);
      expect(await refused(space)).toContain('Output refers to sensitive values');
      define(true);
      expect((await space.apply()).output).not.toContain('hush');
      expect(space.outputs()).toEqual({ home: '/srv', url: 'db://hush-variable@host' });
    });

    test('does not keep the result of a query from another stack', async () => {
      const space = workspace({ terraform });
      space.synth((stack) => {
        const other = new TerraformStack(stack.node.scope, 'other');
        new LocalBackend(other, { path: space.path('other.tfstate') });
        const environment = variables(other);
        const [url, home, input] = [
          { command: Command.shell('printf \'"db://%s@host"\' "$PASSWORD"', { environment }) },
          { command: Command.shell('printf \'"%s"\' "$HOME_PATH"', { environment }) },
          { command: Command.shell('cat'), input: environment.HOME_PATH },
        ].map((props, index) => new StatefulQuery(other, `q${index}`, props).outputString(''));
        outputs(stack, { home, input });
        outputs(stack, { url }, true);
      });
      for (const args of [['init'], ['apply', '-auto-approve']]) {
        execFileSync(terraform, args, { cwd: path.join(space.stackDirectory, '../other'), env: { ...process.env, ...space.env } });
      }
      await space.apply();
      expect(space.outputs()).toEqual({ home: '/srv', input: '/srv', url: 'db://hush-variable@host' });
    });
  });

  test('STATEFUL_USE_CURRENT_CODE mends the delete of an object whose environment has a Terraform value', async () => {
    const space = workspace({ terraform });
    const define = (text: string) => space.synth((stack) => {
      const environment = { HOME_PATH: new TerraformVariable(stack, 'path', { default: '/srv' }).stringValue };
      new StatefulObject(stack, 'object', { desired: {}, onUpdate: Command.shell('true'), onDelete: Command.shell(text), environment });
    });
    define('false');
    await space.apply();
    define('test "$HOME_PATH" = /srv');
    await space.destroy([], { env: { STATEFUL_USE_CURRENT_CODE: '1' } });
    expect(space.state().resources).toEqual([]);
  });

  test('a dependant gets an output whole, or the apply fails', async () => {
    const space = world(terraform);
    synth(space, (stack) => {
      const onRead = Command.shell('echo \'{"url":"postgres://db/app"}\'');
      const source = object(stack, 'source', {}, { onRead, secrets: { PASSWORD: Secret.fromEnvironment('PASSWORD') } });
      object(stack, 'user', { url: source.outputString('url') });
    });
    space.env.PASSWORD = 'postgres';
    expect(await refused(space)).toMatch(/the output url is withheld.*value of PASSWORD/);
    expectRan(space, 'create source');

    space.env.PASSWORD = 'a-better-password';
    await applies(space, ['create user']);
    expect(JSON.parse(space.read('user.json'))).toEqual({ url: 'postgres://db/app' });
    space.env.PASSWORD = 'postgres';
    await plansNothing(space);
  });

  test('a typed resource refuses misspelt paths and an altered output, and a query refuses an altered result', async () => {
    const space = workspace({ terraform, env: { PASSWORD: 'postgres' } });
    installProvider(space);
    const type = (more: object) => ({
      schema: { type: 'object', properties: { name: { type: 'string' }, token: { type: 'string', readOnly: true } } },
      secrets: { PASSWORD: { environment: 'PASSWORD' } },
      on_create: 'true',
      on_read: 'echo \'{"name":"a","token":"postgres://db"}\'',
      ...more,
    });
    const types = { a: type({}), b: type({ replace_on: ['nmae'] }), c: type({ sensitive_outputs: ['tokn'] }), d: type({}) };
    space.write('stateful.types.json', JSON.stringify({ types }));
    const resource = (name: string) => `resource "stateful_${name}" "it" { name = "a" }\n`;
    space.hcl(`${REQUIRED_PROVIDERS}${resource('b')}${resource('c')}${resource('d')}
      provider "stateful" { types = { d = { on_create = "true", sensitive_outputs = ["token"] } } }
      data "stateful_query" "it" {
        command = "echo '[\\"postgres://db\\"]'"
        secrets = { PASSWORD = { environment = "PASSWORD" } }
      }`);
    const planned = await refused(space, ['plan']);
    ['nmae in replaceOn', 'tokn in sensitiveOutputs', 'cannot hide token', 'its result holds a secret']
      .forEach((text) => expect(planned).toContain(text));

    space.hcl(`${REQUIRED_PROVIDERS}${resource('a')}resource "terraform_data" "user" { input = stateful_a.it.token }`);
    expect(await refused(space)).toContain('token holds a secret');
    expect(space.state().resources.flatMap((each) => each.instances.map(() => each.type))).toEqual(['stateful_a']);
    space.env.PASSWORD = 'a-better-password';
    await space.runToSuccess(['untaint', 'stateful_a.it']);
    await space.apply();
    expect(space.state().resources[1].instances[0].attributes.output).toMatchObject({ value: 'postgres://db' });
  });

  test('a built provider finishes a slow close, and keeps a write-only value out of a computed URL', async () => {
    const project = scratchDirectory();
    fs.mkdirSync(path.join(project, 'node_modules'));
    fs.symlinkSync(PACKAGE, path.join(project, 'node_modules/cdktf-stateful'));
    fs.writeFileSync(path.join(project, 'provider.ts'), SLOW_PROVIDER);
    const space = workspace({ terraform, provider: path.join(project, 'provider.ts'), files: { slow: '' } });
    const hasWriteOnly = terraform !== TERRAFORM_OLD;
    space.hcl(`terraform {
        required_providers {
          slow = { source = "example.com/acme/slow" }
        }
      }
      resource "slow_user" "it" {
        ${hasWriteOnly ? 'password_wo = "hush-password"\npassword_wo_version = 1' : ''}
      }`);
    const { output } = await space.apply();
    expect(space.exists('closed')).toBe(true);
    expect(flat(output).includes('url is not stored')).toBe(hasWriteOnly);

    space.remove('slow');
    await space.apply(['-refresh-only']);
    expect(space.state().resources[0].instances[0].attributes.url).toBe(hasWriteOnly ? null : 'db://me:@host');
    expect(JSON.stringify(space.state())).not.toContain('hush');
  });
});

const SLOW_PROVIDER = `import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { defineProvider, defineResource } from 'cdktf-stateful/provider';

export default defineProvider({
  source: 'example.com/acme/slow',
  version: '1.0.0',
  configure: () => ({}),
  async close() {
    if (fs.existsSync('slow')) await sleep(3000);
    fs.writeFileSync('closed', '');
  },
  resources: {
    user: defineResource({
      schema: { type: 'object', properties: { password: { type: 'string', writeOnly: true }, url: { type: 'string', readOnly: true } } },
      create: ({ desired }) => void fs.writeFileSync('password', desired.password ?? ''),
      read: () => ({ url: 'db://me:' + fs.readFileSync('password', 'utf8') + '@host' }),
    }),
  },
});
`;
