import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { App, LocalBackend, TerraformOutput, TerraformResource, TerraformStack, TerraformVariable, Testing } from 'cdktf';
import {
  Command, Handler, ResourceType, StatefulFile, StatefulMap, StatefulObject, StatefulProvider, StatefulQuery, StatefulResource,
  StatefulString, StatefulTesting,
} from 'cdktf-stateful';
import { newStack } from './support';
import { object, text } from '../support/schemas';

const command = Command.shell('true');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-snapshot-'));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

function snapshot(define: (stack: TerraformStack) => unknown): string {
  const stack = newStack();
  define(stack);
  return StatefulTesting.snapshot(stack);
}

test('it has what the user wrote, and no wiring or path of this machine', () => {
  const own = { type: 'local-exec', command: 'echo' } as const;
  expect(JSON.parse(snapshot((stack) => {
    new LocalBackend(stack, { path: path.join(scratch, 'state') });
    const map = new StatefulMap(stack, 'map', { desired: { a: 'b' }, onUpdate: command, onRead: command, provisioners: [own] });
    map.moveFromId('stateful_map.old');
    const onCreate = Command.shell(`${process.cwd()}/run ${process.cwd()}2`);
    const string = new StatefulString(stack, 'string', { desired: map.hash, onCreate, count: 2, dependsOn: [map] });
    const other = new TerraformResource(stack, 'other', { terraformResourceType: 'null_resource' });
    new TerraformOutput(stack, 'ids', { value: [string.instance(1).id, other.getStringAttribute('triggers.id')] });
  }))).toEqual({
    moved: [{ from: 'stateful_map.old', to: 'stateful_map.map' }],
    output: {
      ids: { value: [expect.stringContaining('in stateful_string.string : key => instance.id'), '${null_resource.other.triggers.id}'] },
    },
    resource: {
      null_resource: { other: {} },
      stateful_map: {
        map: { desired: { a: 'b' }, on_update: 'true', on_read: 'true', provisioner: [{ 'local-exec': { command: 'echo' } }] },
      },
      stateful_string: {
        string: {
          desired: '${stateful_map.map.hash}', on_create: `<app>/run ${process.cwd()}2`, count: 2, depends_on: ['stateful_map.map'],
        },
      },
    },
  });
});

test.each([false, true])('it changes with a schema or a handler, and not with where they are (tokens in the settings: %p)', (hasTokens) => {
  const typed = (directory: string, code: string, schema: object) => snapshot((stack) => {
    const file = path.join(scratch, directory, 'handler.mjs');
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, `export default { create() { return ${code}; } };`);
    const environment = hasTokens ? { A: new TerraformVariable(stack, 'a', {}).stringValue } : undefined;
    new ResourceType(stack, 'user', { schema: object({ name: schema }), handler: Handler.fromModule(file), environment });
  });
  const first = typed('one', '1', text);
  expect(typed('two', '1', text)).toBe(first);
  expect(typed('one', '2', text)).not.toBe(first);
  expect(typed('one', '1', { ...text, minLength: 1 })).not.toBe(first);
});

test('escapes that the user wrote stay', () => {
  const own = { type: 'local-exec', command: 'echo $${HOME}' } as const;
  expect(JSON.parse(snapshot((stack) => {
    new StatefulObject(stack, 'object', { desired: {}, onUpdate: command, provisioners: [own] });
    new TerraformOutput(stack, 'text', { value: '$${HOME}' });
  }))).toMatchObject({
    output: { text: { value: '$${HOME}' } },
    resource: { stateful_object: { object: { provisioner: [{ 'local-exec': { command: own.command } }] } } },
  });
});

test('a reference from another stack names the map or string, and the real output keeps its name', () => {
  const app = new App({ outdir: path.join(scratch, 'out') });
  const [producer, consumer] = ['producer', 'consumer'].map((id) => new TerraformStack(app, id));
  const map = new StatefulMap(producer, 'map', { desired: {}, onUpdate: command, onRead: command });
  const strings = new StatefulString(producer, 'strings', { desired: 'a', onUpdate: command, count: 2 });
  new StatefulObject(consumer, 'object', { desired: { hash: map.hash, id: strings.instance(1).id }, onUpdate: command });
  new TerraformOutput(consumer, 'real', { value: map.real });
  const shown = (stack: TerraformStack) => [StatefulTesting.snapshot(stack), StatefulTesting.synth(stack)].map((json) => {
    expect(json).not.toMatch(/null_resource|data\.?external/);
    return JSON.parse(json);
  });
  for (const { resource, output } of shown(consumer)) {
    expect(output.real.value).toContain('stateful_map.map.real');
    expect(resource.stateful_object.object.desired)
      .toEqual({ hash: '${stateful_map.map.hash}', id: expect.stringContaining('stateful_string.strings') });
  }

  app.synth();
  const name = 'cross-stack-output-stateful_mapmaphash';
  for (const { output } of shown(producer)) expect(output[name]).toBeDefined();
  for (const { resource } of shown(consumer)) expect(resource.stateful_object.object.desired.hash).toContain(`.outputs.${name}}`);
  expect(JSON.parse(Testing.synth(producer)).output).toHaveProperty(['cross-stack-output-null_resourcemaptriggershash']);
});

test('nothing in it depends on a value that is marked as a secret', () => {
  const withSecret = (secret: string) => snapshot((stack) => {
    new StatefulProvider(stack, 'stateful').addSecret('token', secret);
    const { stringValue: token } = new TerraformVariable(stack, 'pin', { sensitive: true, default: secret });
    new StatefulMap(stack, 'map', { desired: { a: secret }, sensitive: true, onUpdate: command, onRead: command });
    new StatefulString(stack, 'string', { desired: secret, real: secret, sensitive: true });
    new StatefulObject(stack, 'whole', { desired: [secret], sensitive: true, onUpdate: command });
    new StatefulObject(stack, 'part', { desired: { key: [secret, token], open: 'shown' }, sensitiveOutputs: ['key'], onUpdate: command });
    new StatefulQuery(stack, 'query', { command, input: secret, sensitive: true });
    new StatefulFile(stack, 'file', { path: 'a', content: secret });
    new StatefulFile(stack, 'template', { path: 'b', content: `${secret}${token}` });
    const schema = object({ login: object({ password: { ...text, format: 'password' } }), key: { ...text, writeOnly: true } });
    const resourceType = new ResourceType(stack, 'user', { schema, handler: Handler.fromCommands({ onCreate: command }) });
    new StatefulResource(stack, 'a', { resourceType, desired: { login: { password: secret }, key: secret } });
    new StatefulResource(stack, 'b', { resourceType, desired: {}, writeOnly: { key: secret } });
  });
  expect(withSecret('hunter2')).toBe(withSecret('swordfish'));
  expect(withSecret('hunter2')).toContain('"open": "shown"');
});
