import * as path from 'node:path';
import {
  Fn, TerraformCount, TerraformIterator, TerraformLocal, TerraformOutput, TerraformResource, TerraformStack, TerraformVariable,
} from 'cdktf';
import {
  ActionEvent, Command, Handler, ResourceType, StatefulAction, StatefulData, StatefulDataList, StatefulEphemeral, StatefulFile,
  StatefulFunctions, StatefulMap, StatefulObject, StatefulProvider, StatefulQuery, StatefulResource, StatefulString,
} from 'cdktf-stateful';
import { TERRAFORM, TOFU, workspace } from './support';
import { CdktfApp } from './support/cdktf-app';
import { seeded } from '../support/random';

const { shell } = Command;

const PIECES = [
  '"', '\'', '\\', '\\n', '\\u0041', '\n', '\r', '\r\n', '\t', '$', '$$', '%', '{', '}', '${', '%{', '$${', '%%{', '${x}', '%{if a}',
  '~', ' ', '\0', '\b', '\x1b', '\x7f', '\x85', '\u2028', '\uFEFF', 'é', '日本', '😀', 'EOF', '\nEOF\n', '<<EOF', '#', '//', '/*', '[',
  '(', ')', '=', '12', 'a', 'for', 'null', 'true', 'value', 'dynamic', '-', '.',
];
const SCALARS = [null, true, false, 0, -1, 0.1, 1.5e-7, Number.MAX_SAFE_INTEGER, '', '007', '1'];

function awkward(seed: number) {
  const random = seeded(seed);
  const text = () => Array.from({ length: 1 + random(5) }, () => PIECES[random(PIECES.length)]).join('');
  const some = (make) => Array.from({ length: random(4) }, make);
  const value = (depth: number) => [
    text,
    () => SCALARS[random(SCALARS.length)],
    () => some(() => value(depth - 1)),
    () => Object.fromEntries(some(() => [text(), value(depth - 1)]) as [string, unknown][]),
  ][random(depth > 0 ? 4 : 2)]();
  return {
    texts: Array.from({ length: 400 }, text),
    keys: Object.fromEntries(PIECES.map((piece) => [piece, piece])),
    trees: Array.from({ length: 100 }, () => value(3)),
    pairs: Object.fromEntries(Array.from({ length: 100 }, () => [text(), text()])),
    scalars: SCALARS,
  };
}

const STORE = `import fs from 'node:fs';
const load = (id) => JSON.parse(fs.readFileSync('thing-' + id, 'utf8'));
const save = ({ desired }) => (fs.writeFileSync('thing-' + desired.name, JSON.stringify(desired)), { id: desired.name });
export const create = save, update = save, read = ({ id }) => load(id), list = () => [{ id: 'old', ...load('old') }];
const remove = ({ id }) => fs.rmSync('thing-' + id);
export { remove as delete };`;

const TEXT = 'a "b" \\n \\ ${c} %{d}\r\né\n';

const stored = (file: string) => ({
  environment: { FILE: file },
  onUpdate: shell('cat > "${FILE}"\necho "$FILE" >> log'),
  onRead: shell('cat "${FILE}" || exit 44'),
  onDelete: shell('rm "${FILE}"'),
});

const everything = (seed: number, hasActions: boolean) => (stack: TerraformStack) => {
  const values = awkward(seed);
  new StatefulProvider(stack, 'stateful', { environment: { mixedCase: TEXT } });
  const login = new StatefulEphemeral(stack, 'login', { onOpen: shell('cat'), input: { token: 'short-lived' } });
  const provider = new StatefulProvider(stack, 'user', { alias: 'user' });
  const secrets = { TOKEN: provider.addSecret('token', login.outputString('token')) };

  const map = new StatefulMap(stack, 'map', { desired: values.pairs, ...stored('map') });
  const object = new StatefulObject(stack, seed === 1 ? 'before' : 'after', {
    desired: values,
    ...stored('object'),
    provider,
    secrets,
    dependsOn: [map],
    lifecycle: { ignoreChanges: ['lock_name'], precondition: [{ condition: '${path.root != ""}', errorMessage: 'No "root".' }] },
  });
  if (seed !== 1) object.moveFromId('stateful_object.before');
  new StatefulObject(stack, 'hidden', { desired: { ...values, big: 2n ** 70n }, sensitive: true, ...stored('hidden') });
  const count = TerraformCount.of(2);
  new StatefulString(stack, 'string', { desired: TEXT, count, environment: { N: `${count.index}` }, onUpdate: shell('cat > "string$N"') });
  const each = TerraformIterator.fromList(['a', 'b']);
  new StatefulFile(stack, 'file', { forEach: each, path: `file-${each.key}`, content: TEXT });

  const variable = new TerraformVariable(stack, 'variable', { type: 'any', default: values.texts, description: TEXT });
  const local = new TerraformLocal(stack, 'local', ['back\\slash', 'two\nlines', '12', null]);
  const passed = new StatefulObject(stack, 'passed', { desired: [variable.value, local.expression], ...stored('wrong') });
  stack.addOverride('resource.stateful_object.passed.environment', '${{ FILE = "passed" }}');
  passed.addOverride('lifecycle.replace_triggered_by', ['null_resource.plain']);
  const plain = new TerraformResource(stack, 'plain', { terraformResourceType: 'null_resource' });
  plain.addOverride('triggers', { hash: StatefulFunctions.hash(stack, TEXT), text: 'back\\slash\n' });

  const schema = { type: 'object', properties: { name: { type: 'string' }, value: { type: 'string' }, tags: { type: 'object' } } };
  const resourceType = new ResourceType(stack, 'thing', { schema, handler: Handler.fromModule('store.mjs') });
  new StatefulResource(stack, 'typed', { resourceType, desired: { name: 'new', value: TEXT, tags: values.keys } });
  new StatefulResource(stack, 'imported', { resourceType, desired: { name: 'old' } }).importFrom('old');
  const found = [
    new StatefulData(stack, 'one', { resourceType, objectId: 'old' }).outputString('name'),
    new StatefulDataList(stack, 'all', { resourceType }).outputString('items[0].name'),
  ];
  new TerraformOutput(stack, 'found', { value: Fn.join('\\n', found), description: TEXT });
  new TerraformOutput(stack, 'query', { value: new StatefulQuery(stack, 'echo', { command: shell('cat'), input: values }).output('') });
  if (!hasActions) return;
  const action = new StatefulAction(stack, 'action', { command: shell('cat > action'), input: values });
  action.triggerOn(map, [ActionEvent.AFTER_CREATE, ActionEvent.AFTER_UPDATE]);
  action.triggerOn(plain, [ActionEvent.AFTER_UPDATE]);
};

const TOOLS = [['Terraform', TERRAFORM], ...process.env.STATEFUL_TEST_ALL_TOOLS ? [['OpenTofu', TOFU]] : []];

test.concurrent.each(TOOLS)('%s: every construct and value means the same in HCL as in JSON', async (_, terraform) => {
  const space = workspace({ terraform, files: { 'store.mjs': STORE, 'thing-old': '{"name":"old"}' } });
  const synth = (seed: number, syntax: 'HCL' | 'JSON') => {
    space.env.SYNTH_HCL_OUTPUT = String(syntax === 'HCL');
    space.synth(everything(seed, terraform === TERRAFORM));
    const present = ['cdk.tf', 'cdk.tf.json'].filter((name) => space.exists(path.join(space.stackDirectory, name)));
    expect(present).toEqual([syntax === 'HCL' ? 'cdk.tf' : 'cdk.tf.json']);
  };
  const json = (file: string) => JSON.parse(space.read(file));

  synth(1, 'HCL');
  await space.apply();
  const values = awkward(1);
  expect(json('map')).toEqual(values.pairs);
  for (const file of ['object', ...terraform === TERRAFORM ? ['action'] : []]) expect(json(file)).toEqual(values);
  expect(json('hidden')).toMatchObject(values);
  expect(space.read('hidden')).toContain('1180591620717411303424');
  expect(json('passed')).toEqual([values.texts, ['back\\slash', 'two\nlines', '12', null]]);
  expect(['string0', 'string1', 'file-a', 'file-b'].map((file) => space.read(file))).toEqual([TEXT, TEXT, TEXT, TEXT]);
  expect(json('thing-new')).toEqual({ name: 'new', value: TEXT, tags: values.keys });
  expect(space.outputs()).toEqual({ found: 'old\nold', query: values });
  synth(1, 'JSON');
  expect(await space.plan()).toMatchObject({ empty: true, actions: {} });

  synth(2, 'HCL');
  expect((await space.plan()).actions['stateful_object.after']).toBe('update');
  synth(2, 'JSON');
  await space.apply();
  synth(2, 'HCL');
  expect(await space.plan()).toMatchObject({ empty: true, actions: {} });
  await space.destroy();
  expect(['map', 'object', 'hidden', 'passed', 'file-a', 'thing-new'].filter((file) => space.exists(file))).toEqual([]);
});

test.concurrent('the cdktf CLI synthesizes HCL for stacks that refer to each other', async () => {
  const app = new CdktfApp().installUnpacked();
  app.write('main.js', `const { App, TerraformStack } = require('cdktf');
    const { Command, StatefulObject } = require('cdktf-stateful');
    const app = new App();
    const first = new StatefulObject(new TerraformStack(app, 'first'), 'a', {
      desired: { text: ${JSON.stringify(TEXT)} },
      onCreate: Command.shell('tee first'),
      onRead: Command.shell('cat first || exit 44'),
    });
    new StatefulObject(new TerraformStack(app, 'second'), 'b', {
      desired: { text: '"' + first.outputString('text') },
      onUpdate: Command.shell('cat > second'),
    });
    app.synth();`);
  await app.cdktf('synth', '--hcl');
  expect(app.read('cdktf.out/stacks/second/cdk.tf')).toContain('resource "stateful_object" "b" {');
  for (const stack of ['first', 'second']) {
    await app.terraform(`cdktf.out/stacks/${stack}`, ['init']);
    await app.terraform(`cdktf.out/stacks/${stack}`, ['apply', '-auto-approve']);
  }
  expect(JSON.parse(app.read('second'))).toEqual({ text: `"${TEXT}` });
});
