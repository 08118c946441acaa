import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { ExternalProvider } from '@cdktf/provider-external/lib/provider';
import { NullProvider } from '@cdktf/provider-null/lib/provider';
import { Fn, TerraformIterator } from 'cdktf';
import { Command, Secret, StatefulMap, StatefulProvider, StatefulString } from 'cdktf-stateful';
import { newStack, synth } from './support';

const run = Command.shell('true');
const token = Fn.upper('a');
const map = (props, stack = newStack()) => new StatefulMap(stack, 'thing', { desired: { a: '1' }, ...props });

test('the synthesized JSON is the same from any directory', () => {
  const start = process.cwd();
  const [first, second] = ['one', 'two words'].map((name) => {
    const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), name)));
    fs.writeFileSync(path.join(directory, 'write.sh'), 'cat > real.json\n');
    process.chdir(directory);
    try {
      const stack = newStack();
      const secrets = { TOKEN: Secret.fromFile(path.resolve('token')) };
      const onUpdate = Command.script(path.resolve('write.sh'));
      map({ onUpdate, onRead: Command.shell('cat "${FILE}"'), onDelete: run, secrets, workingDirectory: path.resolve('work') }, stack);
      return synth(stack);
    } finally {
      process.chdir(start);
      fs.rmSync(directory, { recursive: true });
    }
  });
  expect(second).toEqual(first);
  expect(first.resource.stateful_map.thing).toMatchObject({
    on_read: 'cat "$${FILE}"',
    secrets: { TOKEN: { file: 'token' } },
    working_directory: 'work',
  });
  expect(first).toMatchSnapshot();
});

test.each([
  [{}, ['stateful_string']],
  [{ onDelete: run }, ['stateful_string']],
  [{ onRead: run }, ['external', 'stateful_string', 'stateful_wiring']],
  [{ onCreate: run }, ['null_resource', 'stateful_receipt', 'stateful_string']],
  [{ onRead: run, onUpdate: run }, ['external', 'null_resource', 'stateful_string', 'stateful_wiring']],
])('a construct has only the parts that its commands need (%#)', (commands, types) => {
  const stack = newStack();
  new StatefulString(stack, 'thing', { desired: '', ...commands });
  const { resource, data } = synth(stack);
  expect(Object.keys({ ...resource, ...data }).sort()).toEqual(types);
  expect(resource.stateful_string.thing.provisioner).not.toEqual([]);
});

test.each(['before', 'after', 'never'])('there is one of each provider when the user declares them %s', (when) => {
  const stack = newStack();
  const declare = () => [new StatefulProvider(stack, 's'), new NullProvider(stack, 'n'), new ExternalProvider(stack, 'e')];
  if (when === 'before') declare();
  map({ onRead: run, onUpdate: run }, stack);
  if (when === 'after') declare();
  expect(synth(stack).provider).toEqual({ stateful: [{}], null: [{}], external: [{}] });
});

test.each([{ count: 0 }, { count: 2 }, { forEach: TerraformIterator.fromList(['a']) }])('accessors need an instance (%#)', (props) => {
  expect(() => map(props).id).toThrow('test/thing: has count or forEach, so it has no single id. Use instance(key).id.');
  expect(() => map(props).hash).toThrow('Use instance(key).hash.');
});

const cycle: Record<string, unknown> = {};
cycle.self = cycle;

test.each<[object, string | RegExp]>([
  [{ desired: undefined }, 'desired must be a map, but is undefined'],
  [{ desired: 'text' }, 'desired must be a map, but is a string'],
  [{ desired: ['a'] }, 'desired must be a map, but is a list'],
  [{ desired: new Map() }, 'desired is an instance of Map'],
  [{ desired: { a: { b: 'c' } } }, 'desired.a must be a string, but is an object. Use StatefulObject'],
  [{ desired: { a: null } }, 'desired.a must be a string, but is null'],
  [{ desired: { a: () => 1 } }, 'desired.a is a function'],
  [{ desired: { a: NaN } }, 'desired.a is NaN'],
  [{ desired: { a: 2 ** 53 } }, 'an integer that JavaScript cannot hold exactly'],
  [{ desired: { a: '\ud800' } }, 'desired.a holds half of a surrogate pair'],
  [{ desired: { '\ud800': 'a' } }, 'holds half of a surrogate pair'],
  [{ desired: { '\u00e9': 'a', 'e\u0301': 'b' } }, 'desired has two keys that Terraform reads as "\u00e9"'],
  [{ desired: { a: 'x'.repeat(513 * 1024) } }, /desired has at least \d+ bytes; .*512 KiB/],
  [{ desired: cycle }, 'limit of 64 levels'],
  [{ desired: { a: Secret.fromEnvironment('A') } }, 'desired.a is an instance of Secret'],
  [{ real: { a: [] } }, 'real.a must be a string'],
  [{ real: {}, onRead: run }, 'real and onRead both give the real value'],
  [{ onRead: 'cat file' }, 'onRead must be a Command, but is a string'],
  [{ onRead: Command.shell(`echo ${token}`) }, /onRead has a Terraform token in its shell text.*environment/],
  [{ onRead: Command.shell(`echo ${Fn.lengthOf('a')}`) }, 'onRead has a Terraform token in its shell text'],
  [{ onRead: Command.shell(' ') }, 'onRead is empty'],
  [{ onRead: Command.shell('a', { interpreter: [] }) }, 'onRead.interpreter is empty'],
  [{ onRead: Command.exec([]) }, 'onRead names no program'],
  [{ onRead: Command.exec(['a', 'b\0']) }, 'onRead.argv[1] holds a NUL'],
  [{ onRead: Command.exec(['a', undefined as never]) }, 'onRead.argv[1] is missing'],
  [{ onRead: Command.script('missing.sh') }, 'onRead cannot read the script'],
  [{ onRead: Command.script(token) }, 'onRead has a token in its path'],
  [{ environment: { A: 1 } }, 'environment.A must be a string, but is 1'],
  [{ environment: { A: '\udc00' } }, 'environment.A holds half of a surrogate pair'],
  [{ environment: { 'A=B': '' } }, 'environment has the key "A=B"'],
  [{ environment: { STATEFUL_ID: '' } }, 'which the provider sets'],
  [{ environment: { A: Secret.fromEnvironment('A') } }, 'environment.A is a Secret. Move it to secrets,'],
  [{ secrets: { A: 'plain' } }, 'secrets.A must be a Secret, but is a string.'],
  [{ secrets: { A: Secret.fromEnvironment('A') }, environment: { A: '' } }, 'secrets and environment both set A'],
  [{ timeoutSeconds: 0 }, 'timeoutSeconds must be a number of seconds above 0'],
  [{ retries: 1.5 }, 'retries must be a whole number'],
  [{ goneExitCodes: [0] }, 'goneExitCodes[0] must be an exit code from 1 to 255'],
  [{ replaceOn: 'a' }, 'replaceOn must be a list'],
  [{ lockName: '' }, 'lockName is empty'],
  [{ count: 1, forEach: TerraformIterator.fromList(['a']) }, 'count and forEach are both set'],
  [{ provider: new NullProvider(newStack(), 'null') }, 'provider must be a StatefulProvider'],
])('a mistake is refused at synth (%#)', (props, message) => {
  expect(() => map(props)).toThrow(/^test\/thing: /);
  expect(() => map(props)).toThrow(message);
});

test.each<[object, string]>([
  [{ desired: 1 }, 'desired must be a string, but is 1'],
  [{ real: {} }, 'real must be a string'],
  [{ replaceOn: ['a'] }, 'replaceOn lists keys, but a string has none'],
  [{ ignoreDrift: ['a'] }, 'ignoreDrift lists keys, but a string has none'],
])('StatefulString refuses %j', (props, message) => {
  expect(() => new StatefulString(newStack(), 'thing', { desired: '', ...props })).toThrow(message);
});

test('instance() and moveFromId() refuse what they cannot do', () => {
  expect(() => map({}).instance(0)).toThrow('has neither count nor forEach');
  expect(() => map({}).moveFromId('old')).toThrow('needs an address such as stateful_map.old_name');
});
