import { Fn } from 'cdktf';
import {
  Command, Handler, ResourceType, StatefulEphemeral, StatefulMap, StatefulObject, StatefulProvider, StatefulQuery, StatefulString,
} from 'cdktf-stateful';
import { newStack, synth } from './support';

const run = Command.shell('true');
const object = (props, stack = newStack()) => new StatefulObject(stack, 'thing', { desired: {}, ...props });
const nested = (levels: number) => Array.from({ length: levels }).reduce((inner) => [inner], 1);

test.each<[string, () => unknown]>([
  ['desired is missing', () => object({ desired: undefined })],
  ['desired.a[0] is about 9007199254740992', () => object({ desired: { a: [2 ** 53] } })],
  ['desired.a is an instance of Date', () => object({ desired: { a: new Date(0) } })],
  ['limit of 64 levels', () => object({ desired: nested(65) })],
  ['8 MiB', () => object({ desired: 'x'.repeat(8 * 1024 * 1024 + 1) })],
  ['handler and onRead are both set', () => object({ handler: Handler.fromCommands({ onUpdate: run }), onRead: run })],
  ['onValidate would never run here. Use a StatefulObject', () => new StatefulMap(newStack(), 'thing', { desired: {}, onValidate: run })],
  ['onNormalize would never run here', () => new StatefulString(newStack(), 'thing', { desired: '', onNormalize: run })],
  ['onUpgrade would never run here', () => new StatefulString(newStack(), 'thing', { desired: '', onUpgrade: run })],
  ['onList would never run here', () => new StatefulMap(newStack(), 'thing', { desired: {}, onList: run })],
  ['onList would never run here. Use a ResourceType', () => object({ onList: run })],
  ['methods[0] must be one of ready, validate', () => object({ handler: Handler.fromWorker(run, { methods: ['read'] }) })],
  ['handler must be a Handler', () => object({ handler: run })],
  ['onDestroy is not a prop, so its command would never run', () => object({ onDestroy: run })],
  ['handler.delete is not a prop', () => object({ handler: Handler.fromCommands({ delete: run } as never) })],
  ['on_delete is not a prop, and would be ignored. Write onDelete', () => object({ on_delete: 'rm real' })],
  ['Write sensitiveOutputs', () => object({ sensitiveOutput: ['password'] })],
  ['Write secrets', () => object({ onRead: Command.shell('true', { secrest: {} } as never) })],
  ['Use one of onOpen', () => new StatefulEphemeral(newStack(), 'thing', { onOpen: run, onDelete: run } as never)],
  ['keyword writeonly: It would be ignored. Write writeOnly', () => new ResourceType(newStack(), 'thing', {
    schema: { properties: { password: { type: 'string', writeonly: true } } },
    handler: Handler.fromCommands({}),
  })],
  ['nope.ts, which does not exist', () => object({ handler: Handler.fromModule('nope.ts') })],
  ['sensitiveOutputs must be a list', () => object({ sensitiveOutputs: 'password' })],
  ['cannot read the output path "a..b"', () => object({}).output('a..b')],
  ['needs a literal output path', () => object({}).output(Fn.upper('a'))],
  ['Use instance(key)', () => object({ count: 2 }).outputString('a')],
  ['has no instances', () => object({}).instance(0)],
  ['command must be a Command', () => new StatefulQuery(newStack(), 'thing', {} as never)],
  ['input is NaN', () => new StatefulQuery(newStack(), 'thing', { command: run, input: NaN })],
  ['is not this construct\'s provider', () => {
    const stack = newStack();
    object({ secrets: { TOKEN: new StatefulProvider(stack, 'west', { alias: 'west' }).addSecret('token', Fn.upper('a')) } }, stack);
    synth(stack);
  }],
])('synth refuses: %s', (message, act) => {
  expect(act).toThrow(message);
  expect(act).toThrow('test/thing: ');
});

test('an object takes from a handler only the methods that it can run', () => {
  const stack = newStack();
  object({ handler: Handler.fromCommands({ onUpdate: run, onValidate: run, onList: run, onUpgrade: run }), onNormalize: run }, stack);
  const commands = Object.keys(synth(stack).resource.stateful_object.thing).filter((name) => name.startsWith('on_'));
  expect(commands.sort()).toEqual(['on_normalize', 'on_update', 'on_validate']);
});

test('props that are no slip for ours pass, as when a construct spreads its own', () => {
  expect(() => object({ name: 'a', region: 'b', online: true, amount: 1, ssl: true, on_delete: undefined })).not.toThrow();
});
