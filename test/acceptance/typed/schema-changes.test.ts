import { Handler, ResourceType, StatefulObject, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { STORE } from './store';
import { ALL_TOOLS, TERRAFORM_OLD, workspace as newWorkspace } from '../support';
import { emptyStack, expectRan, flat } from '../support/objects';
import { object, text } from '../../support/schemas';

const MODULE = STORE.replace('export default {', `export default {
  validate: ({ desired }) => (desired.inner?.label === 'bad' ? [{ path: 'inner.label', message: 'That label is taken.' }] : []),
  upgrade: ({ desired: { size, ...desired }, outputs, version }) =>
    ({ desired: { ...desired, sizeMb: version === 0 ? parseInt(size) * 1024 : -1 }, outputs }),`);

const fixed = { ...text, 'x-replace': true };
const serial = { ...text, readOnly: true };
const handler = () => Handler.fromModule('store.mjs');

function typed(scope, id: string, properties: object, desired: object, keywords = {}) {
  const schema = object({ name: text, serial, ...properties }, keywords);
  const resourceType = new ResourceType(scope, `${id}_type`, { typeName: id, schema, handler: handler() });
  return new StatefulResource(scope, id, { resourceType, desired });
}

const before = (scope) => {
  new StatefulProvider(scope, 'stateful');
  typed(scope, 'renamed', { zone: fixed, inner: object({ tag: text }) }, { name: 'renamed', zone: 'eu', inner: { tag: 't' } });
  typed(scope, 'versioned', { size: text }, { name: 'versioned', size: '2G' });
  typed(scope, 'grown', {}, { name: 'grown' });
  typed(scope, 'old', { size: text }, { name: 'moved', size: '1G' });
  new StatefulObject(scope, 'loose', { desired: { name: 'loose', size: 's' }, handler: handler() });
  // Its code differs from that of the types that stay.
  const resourceType = new ResourceType(scope, 'leaving', { schema: object({ name: text }), handler: Handler.fromModule('plain.mjs') });
  new StatefulResource(scope, 'last', { resourceType, desired: { name: 'last' } });
};

const after = ({ keyword = 'x-renamed-from', label = 't' } = {}) => (scope) => {
  new StatefulProvider(scope, 'stateful');
  const inner = object({ label: { ...text, 'x-renamed-from': 'tag' } });
  typed(scope, 'renamed', { region: { ...fixed, [keyword]: 'zone' }, inner }, { name: 'renamed', region: 'eu', inner: { label } });
  typed(scope, 'versioned', { sizeMb: { type: 'integer' } }, { name: 'versioned', sizeMb: 2048 }, { 'x-version': 1 });
  typed(scope, 'grown', { tier: { ...fixed, default: 'basic' } }, { name: 'grown' });
  typed(scope, 'new', { room: { ...text, 'x-renamed-from': 'size' } }, { name: 'moved', room: '1G' }).moveFromId('stateful_old.old');
  typed(scope, 'strict', { size: text }, { name: 'loose', size: 's' }).moveFromId('stateful_object.loose');
  if (label === 'bad') new StatefulObject(scope, 'fresh', { desired: { name: 'fresh', inner: { label } }, handler: handler() });
};

async function applied(terraform?: string) {
  const workspace = newWorkspace({ terraform, files: { 'store.mjs': MODULE, 'plain.mjs': STORE } });
  workspace.synth(before);
  await workspace.apply();
  workspace.remove('events');
  // The real objects as the new handler would read them.
  workspace.write('renamed.json', JSON.stringify({ name: 'renamed', region: 'eu', inner: { label: 't' } }));
  workspace.write('versioned.json', JSON.stringify({ name: 'versioned', sizeMb: 2048 }));
  workspace.write('moved.json', JSON.stringify({ name: 'moved', room: '1G', serial: 's-moved' }));
  return workspace;
}

test.concurrent('state follows renames, versions and moves, and a removed type deletes its last resource', async () => {
  const workspace = await applied();
  const { resources } = workspace.state();
  workspace.synth(after({ keyword: 'description' }));
  const refused = await workspace.run(['apply', '-auto-approve', '-no-color']);
  expect(flat(refused.output)).toMatch(/renamed: the schema change would lose zone.*because of region.*x-renamed-from/);
  expect(workspace.state().resources).toEqual(resources);

  workspace.synth(after());
  const { output } = await workspace.apply();
  expect(output).not.toMatch(/# stateful_(renamed|versioned|grown)/);
  expectRan(workspace, 'delete last');
  const attributes = (name: string) => workspace.state().resources.find((resource) => resource.name === name)!.instances[0].attributes;
  expect(attributes('renamed')).toMatchObject({ region: 'eu', inner: { label: 't' } });
  expect(attributes('new')).toMatchObject({ id: 'moved', room: '1G', serial: 's-moved' });
  expect(attributes('strict')).toMatchObject({ id: 'loose', size: 's', serial: 's-loose' });

  workspace.synth(after({ label: 'bad' }));
  const invalid = flat((await workspace.run(['plan', '-no-color'])).output);
  expect(invalid).toMatch(/renamed: invalid inner.label .{0,200}"label": "bad" That label is taken/);
  expect(invalid).toMatch(/fresh: invalid inner.label .{0,200}"label": "bad" That label is taken/);
  expect(invalid).not.toContain('# stateful_');
});

const MOVING_TOOLS = ALL_TOOLS.filter(({ terraform }) => terraform !== TERRAFORM_OLD);

test.concurrent.each(MOVING_TOOLS)('$name moves from types that are no longer defined', async ({ terraform }) => {
  const workspace = await applied(terraform);
  workspace.remove(`${workspace.stackDirectory}/.stateful`);
  workspace.synth((scope) => {
    after()(scope);
    new ResourceType(scope, 'leaving', { schema: object({ name: text }), handler: Handler.fromModule('plain.mjs') });
  });
  await workspace.apply();
  expectRan(workspace, 'delete last');
  workspace.synth(emptyStack);
  await workspace.apply();
  expectRan(workspace, ...['renamed', 'versioned', 'grown', 'moved', 'loose'].map((name) => `delete ${name}`));
});
