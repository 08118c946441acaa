import { Aspects, TerraformStack, TerraformVariable, Token } from 'cdktf';
import { Command, Handler, ResourceType, StatefulResource, StatefulResourceOptions } from 'cdktf-stateful';
import { list, object, text } from '../../../support/schemas';
import { newStack, synth } from '../../support';

const schema = object({
  userName: { ...text, minLength: 1 },
  role: { enum: ['reader', 'admin'], default: 'reader' },
  port: { type: 'integer', maximum: 10 },
  on: { type: 'boolean' },
  accent: { enum: ['\u00e9', '5'] },
  tags: list({ ...text, maxLength: 2 }, { uniqueItems: true, maxItems: 2 }),
  rules: list(object({ to: text, action: { ...text, default: 'allow' } }, { required: ['to', 'action'] })),
  owner: { ...text, nullable: true },
  serial: { ...text, readOnly: true },
  keys: { additionalProperties: { enum: ['hidden'] }, writeOnly: true },
  free: { oneOf: [{ type: 'number' }, object({ a: text }, { required: ['a'] })] },
}, { required: ['userName', 'role', 'owner', 'serial', 'unlisted'] });

function add(stack: TerraformStack, desired: unknown, options: StatefulResourceOptions = {}, own: object = schema): StatefulResource {
  const handler = Handler.fromCommands({ onCreate: Command.shell('true') });
  const resourceType = new ResourceType(stack, 'user', { schema: own, handler });
  return new StatefulResource(stack, 'it', { resourceType, desired, ...options });
}

const faults = (desired: object, options?: StatefulResourceOptions) =>
  add(newStack(), { userName: 'a', ...desired }, options).node.validate();
const token = Token.asAny('${var.a}');

test.each([
  [{ userName: undefined }, 'desired.userName does not suit the schema. It is required.'],
  [{ userName: null }, 'desired.userName does not suit the schema. It is required.'],
  [{ role: 'owner' }, 'desired.role does not suit the schema. It must be one of "reader", "admin".'],
  [{ port: '11' }, expect.stringMatching(/^desired.port .*greater than 10/)],
  [{ port: 'many' }, expect.stringMatching(/^desired.port .*whole number/)],
  [{ tags: [Token.asString(token), 'long'] }, expect.stringMatching(/^desired.tags\[1\] .*too many characters/)],
  [{ rules: [{ to: 'a' }, {}] }, expect.stringMatching(/^desired.rules\[1\].to .*required/)],
  [{ free: {} }, expect.stringMatching(/^desired.free .*no choice/)],
  [{ keys: { 'secret-key': 'a' } }, 'desired.keys does not suit the schema. It breaks the schema\'s "enum".'],
])('%j is refused', (desired, message) => {
  expect(faults(desired)).toEqual([message]);
});

test.each<[string, object]>([
  ['absent defaults, and read-only, nullable and unlisted properties', {}],
  ['null for what is optional', { role: null, port: null, rules: [{ to: 'a', action: null }] }],
  ['what Terraform converts', { userName: 5, port: '7', on: '1', accent: 5, tags: [1] }],
  ['text that Terraform composes', { accent: 'e\u0301' }],
  ['duplicates that a set drops', { tags: ['1', 1, 'b', 'b'] }],
  ['tokens', { userName: token, role: `a${Token.asString(token)}`, port: Token.asNumber(token), tags: Token.asList(token) }],
  ['a token for an object', { rules: [token] }],
  ['tokens in free-form values', { free: { [Token.asString(token)]: 'b' }, keys: Token.asStringMap(token) }],
])('it accepts %s', (_, desired) => {
  expect(faults(desired)).toEqual([]);
});

test('a write-only value counts in either place', () => {
  const own = object({ key: { ...text, writeOnly: true, minLength: 2 } }, { required: ['key'] });
  const check = (desired: object, writeOnly?: Record<string, unknown>) => add(newStack(), desired, { writeOnly }, own).node.validate();
  expect([check({ key: 'ab' }), check({}, { key: 'ab' }), check({}, Token.asAnyMap(token))]).toEqual([[], [], []]);
  expect(check({})).toEqual([expect.stringContaining('It is required.')]);
  expect(check({}, { key: 'a' })).toEqual([expect.stringMatching(/^writeOnly.key .*"minLength"/)]);
});

test.each<[string, (stack: TerraformStack) => unknown]>([
  ['a token for the whole value', (stack) => add(stack, new TerraformVariable(stack, 'all', {}).value)],
  ['an override', (stack) => add(stack, {}).addOverride('user_name', 'a')],
  ['an override on the stack', (stack) => add(stack, {}).cdktfStack.addOverride('resource.stateful_user.it.user_name', 'a')],
  ['an aspect', (stack) => Aspects.of(add(stack, {})).add({ visit: (it) => (it as StatefulResource).addOverride('user_name', 'a') })],
  ['a subclass', (stack) => Object.assign(add(stack, {}), { synthesizeAttributes: () => ({ user_name: 'a' }) })],
])('%s can supply a required property', (_, define) => {
  const [bare, stack] = [newStack(), newStack()];
  add(bare, {});
  expect(() => synth(bare)).toThrow('[test/it] desired.userName does not suit the schema');
  define(stack);
  expect(synth(stack).resource.stateful_user.it.user_name).toBeDefined();
});
