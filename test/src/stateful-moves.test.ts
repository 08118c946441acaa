import { TerraformElement, TerraformOutput, TerraformStack, Testing } from 'cdktf';
import { Construct } from 'constructs';
import { newStack, synth } from './support';
import { Command, StatefulMap, StatefulMoves, StatefulObject, StatefulProvider, StatefulTesting } from '../../src';

const command = Command.shell('true');
const object = (scope: Construct, id: string) => new StatefulObject(scope, id, { desired: {} });
const map = (scope: Construct = newStack(), more = {}) =>
  new StatefulMap(scope, 'map', { desired: { a: 'b' }, onUpdate: command, onRead: command, ...more });
const addressAt = (path: string) => {
  const ids = path.split('/');
  const parent = ids.slice(0, -1).reduce((scope: Construct, id) => new Construct(scope, id), newStack());
  return `stateful_object.${object(parent, ids.at(-1)!).friendlyUniqueId}`;
};

test.each(['', '/a', 'a/', 'a//b', '../a', './a', ' ', 'stateful_map.old', 'new', undefined])('the path %p is refused', (path) => {
  expect(() => StatefulMoves.fromPath(new Construct(newStack(), 'new'), path!)).toThrow('test/new: StatefulMoves.fromPath');
});

test('nested moves form one chain, whichever of them state has seen', () => {
  const stack = newStack();
  const parent = new Construct(stack, 'q');
  StatefulMoves.fromPath(parent, 'p');
  StatefulMoves.fromPath(object(parent, 'b'), 'q/a');
  const chain = ['q/b', 'q/a', 'p/b', 'p/a'].map(addressAt);
  expect(synth(stack).moved).toEqual(chain.slice(1).map((from, index) => ({ from, to: chain[index] })));
});

test('the old address follows the scheme of the stack, and an overridden name is kept', () => {
  class Stack extends TerraformStack {
    protected allocateLogicalId(element: TerraformElement): string {
      return element.node.path.replace(/\W/g, '_');
    }
  }
  const stack = new Stack(Testing.app(), 'test');
  const moved = object(stack, 'new');
  moved.overrideLogicalId('fixed');
  StatefulMoves.fromPath(moved, 'a/b');
  expect(synth(stack).moved).toEqual([{ from: 'stateful_object.test_a_b', to: 'stateful_object.fixed' }]);
});

test.each<[string, (one: StatefulObject, two: StatefulObject) => unknown]>([
  ['two constructs to one address', (one) => ['x', 'y'].map((path) => StatefulMoves.fromPath(one, path))],
  ['test/two still has that address', (one) => StatefulMoves.fromPath(one, 'two')],
  ['would be moved to both', (...both) => both.map((each) => StatefulMoves.fromPath(each, 'x'))],
  ['Keep only one of the two moves', (one) => [StatefulMoves.fromPath(one, 'x'), one.moveFromId('stateful_object.y')]],
  ['no resource can have had', (one) => StatefulMoves.fromPath(one, '1')],
])('synth refuses with "%s"', (message, declare) => {
  const stack = newStack();
  expect(() => [declare(object(stack, 'one'), object(stack, 'two')), synth(stack)]).toThrow(message);
});

test('an override of for_each reaches every part, and others that could not are refused', () => {
  const stack = newStack();
  const made = map(stack);
  made.addOverride('for_each', { camelCase: 1 });
  made.realOf('camelCase');
  const { resource, data } = synth(stack);
  const parts = [resource.stateful_map.map, resource.null_resource.map, data.external.map, data.external.map__after_apply];
  expect(parts.map((part) => part.for_each)).toEqual(Array(4).fill({ camelCase: 1 }));
  for (const path of ['on_delete', 'sensitive', 'on_read.shell']) expect(() => made.addOverride(path, 'x')).toThrow('Set the prop');
  expect(() => made.addOverride('desired.a.b', 'x')).toThrow('a map of strings');
  expect(() => made.overrideLogicalId('late')).toThrow('Call it first');
});

test('a resource may move to its own instance beside a move by path', () => {
  const stack = newStack();
  StatefulMoves.fromPath(object(stack, 'new'), 'old');
  map(stack, { count: 2 });
  stack.addOverride('moved', [{ from: 'stateful_map.map', to: 'stateful_map.map[1]' }]);
  expect(synth(stack).moved).toHaveLength(2);
});

test.each([undefined, command])('an override gives what the prop gives', (onRead) => {
  const [byProp, byOverride] = [newStack(), newStack()];
  const [provider] = [byProp, byOverride].map((stack) => new StatefulProvider(stack, 'other', { alias: 'other' }));
  const provisioners = [{ type: 'local-exec', command: 'true', when: 'destroy' }];
  const onUpdate = Command.shell('cat > ${FILE}');
  map(byProp, { onRead, onUpdate, onDelete: command, provider, provisioners, environment: { A: 'a', B: '${b}' }, replaceOn: ['a'] });
  const made = map(byOverride, { onRead, onDelete: command, environment: { A: 'a', C: 'c' } });
  Object.entries({
    'provider': 'stateful.other',
    'provisioner': [{ 'local-exec': { command: 'true', when: 'destroy' } }],
    'on_update': 'cat > $${FILE}',
    'environment.B': '$${b}',
    'environment.C': null,
    'replace_on': ['a'],
  }).forEach(([path, value]) => made.addOverride(path, value));
  const [expected, actual] = [byProp, byOverride].map((stack) => synth(stack));
  expect([actual.resource, actual.data?.external]).toEqual([expected.resource, expected.data?.external]);
  expect(() => made.addOverride('provider', 'stateful.none')).toThrow('needs a StatefulProvider');
});

test('real says why it has no value', () => {
  expect(() => map(newStack(), { onRead: undefined }).real).toThrow('Add onRead');
  expect(() => map(newStack(), { count: 2 }).real).toThrow('Use realOf(key)');
  const stack = newStack();
  new StatefulProvider(stack, 'stateful', { environment: { A: 'b' } });
  new TerraformOutput(stack, 'real', { value: map(stack).real });
  expect(() => synth(stack)).toThrow('the provider has an environment');
});

test('a snapshot does not show the read behind real, which holds the value', () => {
  const stack = newStack();
  new StatefulMap(stack, 'copy', { desired: map(stack, { desired: { a: 'hush' }, sensitive: true }).real });
  expect(StatefulTesting.snapshot(stack)).not.toContain('hush');
});

test('an old path that starts with the name of the stack is refused', () => {
  const scope = new Construct(new TerraformStack(Testing.app(), 'prod'), 'site');
  expect(() => StatefulMoves.fromPath(scope, 'prod/web')).toThrow(/starts with the stack's name/);
});
