import * as path from 'node:path';
import { App, Fn, TerraformLocal, TerraformOutput, TerraformStack, TerraformVariable } from 'cdktf';
import { Handler, ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { RULES, secret, sent, STORE } from './store';
import { scratchDirectory, steps, usualTools, workspace as newWorkspace } from '../support';
import { flat, ran, takeEvents } from '../support/objects';
import { list, object, text } from '../../support/schemas';

const choice = { oneOf: [text, object({ userName: text, password: { $ref: '#/$defs/secret' } })] };
const SCHEMA = object({
  name: { ...text, 'x-replace': true },
  note: { type: ['string', 'null'] },
  password: { ...secret, minLength: 8 },
  rules: RULES,
  homeAddress: { allOf: [{ $ref: '#/$defs/place' }, object({ floorNumber: { type: 'integer', default: 0 } })] },
  places: { type: 'object', additionalProperties: { $ref: '#/$defs/place' } },
  grid: list(list(object({ cellName: text, token: secret }))),
  login: choice,
  entries: list(object({ entryValue: choice })),
  tree: { $ref: '#/$defs/tree' },
  serial: { ...text, 'readOnly': true, 'x-stable': true },
  lastEvent: { ...text, readOnly: true },
  apiKey: { ...text, readOnly: true, format: 'password' },
}, { $defs: { secret, place: object({ zipCode: text }), tree: object({ nodeName: text, children: list({ $ref: '#/$defs/tree' }) }) } });

const FULL = {
  note: '${literal}',
  password: 'hunter2-top',
  rules: [{ portNumber: 443, token: 'hunter2-a' }, { portNumber: 443, token: 'hunter2-b' }, { portNumber: 80, action: 'deny' }],
  homeAddress: { zipCode: '1' },
  places: { 'Main Office': { zipCode: '2' } },
  grid: [[{ cellName: 'a', token: 'hunter2-grid' }, {}]],
  login: { userName: 'u', password: 'hunter2-login' },
  entries: [{ entryValue: 'plain' }, { entryValue: { userName: 'v', password: 'hunter2-entry' } }, {}],
  tree: { nodeName: 'root', children: [{ nodeName: 'leaf', children: [] }] },
};
const WITH_DEFAULTS = { ...FULL, homeAddress: { zipCode: '1', floorNumber: 0 }, rules: expect.any(Array) };
const files = { 'store.mjs': STORE };

function define(scope, schema: object = SCHEMA, props = {}) {
  const provider = new StatefulProvider(scope, 'stateful');
  const resourceType = new ResourceType(scope, 'thing', { schema, handler: Handler.fromModule('store.mjs'), ...props });
  const add = (id: string, desired: unknown) => new StatefulResource(scope, id, { resourceType, desired });
  return { provider, add };
}

const everything = (change: object) => (scope) => {
  const { add } = define(scope);
  const literal = add('literal', { name: 'literal', ...FULL, ...change });
  add('whole', new TerraformLocal(scope, 'all', { ...FULL, name: 'whole', note: 'n' }).expression);
  add('parts', { name: 'parts', homeAddress: literal.output('homeAddress'), places: literal.output('places') });
  add('stable', { name: 'stable', note: literal.outputString('serial') });
  add('late', { name: 'late', rules: [{ portNumber: Fn.lengthOf(literal.outputString('lastEvent')) }] });
  const value = ['places["Main Office"]', 'tree.children[0].nodeName', 'rules[2].portNumber'].map((at) => literal.output(at));
  new TerraformOutput(scope, 'some', { value: value.slice(0, 2) });
  new TerraformOutput(scope, 'every', { value: [literal.output(''), value[2]], sensitive: true });
};

test.concurrent.each(usualTools('OpenTofu'))('$name holds every kind of property, and hides the secrets', ({ terraform }) => steps({
  terraform,
  files,
  steps: [
    {
      stack: everything({}),
      check: (workspace, { output }) => {
        expect(output).not.toMatch(/hunter2|key-of|Warning/);
        expect(sent(workspace, 'literal')).toEqual({ ...WITH_DEFAULTS, name: 'literal' });
        expect(sent(workspace, 'whole')).toEqual({ ...sent(workspace, 'literal'), name: 'whole', note: 'n' });
        expect(sent(workspace, 'parts')).toEqual({ name: 'parts', homeAddress: WITH_DEFAULTS.homeAddress, places: FULL.places });
        const { some, every } = workspace.outputs() as { some: unknown; every: [{ rules: unknown[] }] };
        expect(some).toEqual([{ zipCode: '2' }, 'leaf']);
        expect(every[0].rules).toContainEqual({ portNumber: 443, action: 'allow', ruleId: 'r443', token: 'hunter2-b' });
        expect(every[0].rules).toContainEqual({ portNumber: 80, action: 'deny', ruleId: 'r80', token: null });
        takeEvents(workspace);
      },
    },
    {
      name: 'an edit, drift in a set, and an unknown value that turns out the same',
      before: (workspace) => workspace.write('whole.json', workspace.read('whole.json').replace('deny', 'allow')),
      stack: everything({ note: null }),
      check: (workspace, { output }) => {
        expect(output).not.toMatch(/hunter2|key-of|Warning|stateful_thing.stable will/);
        expect(takeEvents(workspace).sort()).toEqual(['update literal', 'update whole']);
        expect(sent(workspace, 'whole').rules).toContainEqual({ portNumber: 443, action: 'allow', token: 'hunter2-a' });
      },
    },
  ],
}));

test.concurrent('a failed update is tried again, x-replace replaces, and a removed type needs the earlier synth', () => {
  const stack = (desired: object) => (scope) => define(scope).add('one', { name: 'a', ...desired });
  return steps({
    files,
    steps: [
      { stack: stack({}), check: ran('create a') },
      { before: (workspace) => workspace.write('fail', ''), stack: stack({ note: 'x' }), expectError: /told to fail/ },
      { before: (workspace) => workspace.remove('fail'), check: ran('update a') },
      { stack: stack({ name: 'b' }), check: ran('delete a', 'create b') },
      {
        before: (workspace) => workspace.remove(`${workspace.stackDirectory}/.stateful`),
        stack: (scope) => new StatefulProvider(scope, 'stateful'),
        expectError: /no schema available for stateful_thing.one/,
      },
      { stack: (scope) => define(scope), check: ran('delete b') },
    ],
  });
});

test.concurrent('validation names each path and no value', async () => {
  const workspace = newWorkspace({ files, env: { TF_VAR_short: 'hunter2', TF_VAR_pin: '987654' } });
  workspace.synth((scope) => {
    const [password, pin] = ['short', 'pin'].map((name) => new TerraformVariable(scope, name, { sensitive: true }).value);
    define(scope).add('one', { name: 'a', password, rules: [{ portNumber: pin }], entries: [{}, { entryValue: [pin] }] });
  });
  const output = flat((await workspace.run(['plan', '-no-color'])).output);
  expect(output).toMatch(/Invalid password.*It breaks the schema's "minLength"/);
  expect(output).toMatch(/Invalid rules\.port_number.*It is greater than 65535/);
  expect(output).toMatch(/Invalid entries\[1\]\.entry_value/);
  expect(output).not.toMatch(/hunter2|987654/);
});

test.concurrent('import plans nothing when the object matches, whatever the server has added', () => {
  const stack = (id: string) => (scope) =>
    define(scope).add('one', { name: 'old', rules: [{ portNumber: 1 }, { portNumber: 2 }] }).importFrom(id);
  const rules = [{ portNumber: 2, action: 'allow' }, { portNumber: 1, action: 'allow' }];
  return steps({
    files: { ...files, 'old.json': JSON.stringify({ name: 'old', note: '', rules, serial: 's' }) },
    steps: [
      { stack: stack('missing'), expectError: /no object with the ID "missing"/ },
      { stack: stack('old'), expectOutput: /1 imported, 0 added, 0 changed, 0 destroyed/, check: ran() },
      { stack: (scope) => define(scope).add('one', { name: 'old', note: 'ours' }), check: ran('update old') },
    ],
    checkDestroyed: ran('delete old'),
  });
});

test.concurrent('the schema changes under old state', () => {
  const stack = (properties: object, desired: object) => (scope) =>
    define(scope, object({ name: text, ...properties })).add('one', { name: 'a', ...desired });
  const before = { size: text, gone: text, tags: list(text), inner: object({ a: text }) };
  const after = { size: { oneOf: [text, { type: 'number' }] }, added: text, tags: list({}), inner: object({ a: {}, b: text }) };
  const kept = { size: 'big', tags: ['t'], inner: { a: 'x' } };
  let state: string;
  return steps({
    files,
    steps: [
      { stack: stack(before, { ...kept, gone: 'g' }), check: (workspace) => (state = workspace.read('terraform.tfstate')) },
      {
        stack: stack({ ...before, size: { type: 'number' } }, { size: 1 }),
        expectError: /no longer fits the object "a".*size cannot be converted to a number/,
        check: (workspace) => expect(workspace.state().resources).toEqual(JSON.parse(state).resources),
      },
      { stack: stack(after, kept), expectOutput: /No changes/ },
      { stack: stack(after, { ...kept, size: 1, added: 'new' }), check: ran('create a', 'update a') },
    ],
  });
});

test.concurrent('a type\'s settings take tokens and the provider\'s secrets', () => steps({
  env: { TF_VAR_region: 'north', TF_VAR_key: 'hunter2-key' },
  files: {
    'store.mjs': STORE.replace('create: ({ desired }) =>', `create: ({ desired, environment, secrets }) =>
    fs.writeFileSync('seen', environment.REGION + secrets.KEY) ??`),
  },
  steps: [{
    stack: (scope) => {
      const [region, key] = ['region', 'key'].map((name) => new TerraformVariable(scope, name, {}).stringValue);
      const secrets = { KEY: new StatefulProvider(scope, 'stateful').addSecret('key', key) };
      const handler = Handler.fromModule('store.mjs');
      const resourceType = new ResourceType(scope, 'thing', { schema: SCHEMA, handler, environment: { REGION: region }, secrets });
      new StatefulResource(scope, 'one', { resourceType, desired: { name: 'a' } });
    },
    check: (workspace) => {
      expect(workspace.read('seen')).toBe('northhunter2-key');
      expect(workspace.read('terraform.tfstate')).not.toContain('hunter2');
    },
  }],
  checkDestroyed: ran('create a', 'delete a'),
}));

test.concurrent('the writeOnly prop sends an ephemeral value under the schema\'s names, and keeps it nowhere', async () => {
  const workspace = newWorkspace({ files, env: { TF_VAR_value: 'hunter2-first' } });
  const schema = object({ name: text, password: object({ secretText: text }, { writeOnly: true }) }, { required: ['password'] });
  for (const [writeOnlyVersion, value] of [['1', 'hunter2-first'], ['2', 'hunter2-second']]) {
    workspace.env.TF_VAR_value = value;
    workspace.synth((scope) => {
      const variable = new TerraformVariable(scope, 'value', {});
      variable.addOverride('ephemeral', true);
      new StatefulProvider(scope, 'stateful');
      const resourceType = new ResourceType(scope, 'thing', { schema, handler: Handler.fromModule('store.mjs') });
      const writeOnly = { password: { secretText: variable.stringValue } };
      new StatefulResource(scope, 'one', { resourceType, desired: { name: 'a' }, writeOnly, writeOnlyVersion });
    });
    const plan = await workspace.plan();
    const shown = await workspace.runToSuccess(['show', '-json', plan.file]);
    const { output } = await workspace.apply([plan.file]);
    expect(sent(workspace, 'a')).toEqual({ name: 'a', password: { secretText: value } });
    expect(plan.output + output + shown.stdout + workspace.read('terraform.tfstate')).not.toContain('hunter2');
  }
  expect((await workspace.plan()).empty).toBe(true);
});

test('a secret output is marked again in another stack, and no other is', () => {
  const app = new App({ outdir: path.join(scratchDirectory(), 'out') });
  const [first, second] = ['first', 'second'].map((name) => new TerraformStack(app, name));
  const one = define(first, SCHEMA, { handler: Handler.fromModule(path.join(newWorkspace({ files }).directory, 'store.mjs')) })
    .add('one', { name: 'a' });
  for (const name of ['apiKey', 'serial', 'login']) new TerraformOutput(second, name, { value: one.output(name) });
  [first, second].forEach((stack) => stack.prepareStack());
  const { output } = second.toTerraform();
  expect(output.apiKey.value).toMatch(/sensitive\(.*terraform_remote_state/);
  expect(output.login.value).toMatch(/sensitive\(/);
  expect(output.serial.value).not.toContain('sensitive');
});
