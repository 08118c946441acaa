import * as fs from 'node:fs';
import { Command, Handler, ResourceType, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { addressOf, Kind, Member, members } from './support/members';
import { SHELL } from './support/programs';
import { expectEach, textWith } from './support/run';
import { World } from './support/world';
import { REQUIRED_PROVIDERS, installProvider, usualTools, workspace } from '../support';
import { flat } from '../support/objects';

/* The read after every create and update. */

const KINDS: Kind[] = ['map', 'string', 'commands', 'typed', 'hcl_map', 'hcl_commands', 'defined'];

/** Shell text that runs `text` for one event, in the directory of the objects, before the usual program. */
const before = (wanted: string, text: string) => (event: string) =>
  ({ shell: event === wanted ? `cd "$STORE"; ${text}; ${SHELL}` : SHELL });

const PROVIDER = `import * as fs from 'node:fs';
import { defineProvider, defineResource } from 'cdktf-stateful/provider';
export default defineProvider({
  source: 'example.com/acme/blind',
  version: '1.0.0',
  resources: {
    thing: defineResource({
      schema: { type: 'object', properties: { name: { type: 'string' } } },
      create() {
        fs.appendFileSync('created', 'x');
        return { id: '1' };
      },
      read: () => (fs.existsSync('fixed') ? { name: 'a' } : null),
      delete: () => fs.appendFileSync('deleted', 'x'),
    }),
  },
});`;

/** A server that gives a rule with no `proto` the one that it had, or else tcp. */
const FIREWALL = `import * as fs from 'node:fs';
const read = ({ desired }) => (fs.existsSync(desired.file) ? JSON.parse(fs.readFileSync(desired.file, 'utf8')) : null);
function update({ desired }) {
  const protoOf = ({ name }) => read({ desired })?.rules.find((rule) => rule.name === name)?.proto ?? 'tcp';
  fs.writeFileSync(desired.file, JSON.stringify({ ...desired, rules: desired.rules.map((rule) => ({ proto: protoOf(rule), ...rule })) }));
}
export default { create: update, read, update };`;

describe.each(usualTools())('with $name', ({ terraform }) => {
  test.concurrent('a removed key that stays in a moved item fails the update, and a key that the server chose does not', async () => {
    const space = workspace({ terraform, files: { 'firewall.mjs': FIREWALL } });
    const files = ['object', 'typed'].map((name) => space.path(`${name}.json`));
    const define = (rules: object[]) => space.synth((stack) => {
      const [handler, text] = [Handler.fromModule('firewall.mjs'), { type: 'string' }];
      const items = { type: 'object', properties: { name: text, proto: text } };
      const schema = { type: 'object', properties: { file: text, rules: { type: 'array', items } } };
      new StatefulObject(stack, 'object', { desired: { file: files[0], rules }, handler });
      const resourceType = new ResourceType(stack, 'firewall', { schema, handler });
      new StatefulResource(stack, 'typed', { desired: { file: files[1], rules }, resourceType });
    });
    define([{ name: 'a', proto: 'tcp' }, { name: 'b' }, { name: 'c', proto: 'udp' }]);
    await space.apply();
    const [a, b, c] = JSON.parse(space.read('typed.json')).rules;
    for (const file of files) fs.writeFileSync(file, JSON.stringify({ file, rules: [b, a, c] }));
    await space.apply();
    expect(files.map((file) => JSON.parse(fs.readFileSync(file, 'utf8')).rules)).toEqual([[a, b, c], [a, b, c]]);

    define([{ name: 'c' }, { name: 'b' }]);
    const { exitCode, output } = await space.run(['apply', '-auto-approve', '-no-color']);
    expect([exitCode, flat(output).match(/update had no effect|rules\[\d\]\.proto:/g)])
      .toEqual([1, ['update had no effect', 'rules[0].proto:', 'update had no effect', 'rules[0].proto:']]);
  });

  test.concurrent('a read that never finds the new object fails the apply, and no other object is created', async () => {
    const app = (isBlind: boolean): Member[] => [
      ...members('blind', KINDS, { program: before('read', isBlind ? 'exit 44' : ':') }),
      ...members('blind_first', ['map', 'commands'], { program: before('read', isBlind ? 'exit 44' : ':'), createBeforeDestroy: true }),
    ];
    const all = app(true);
    const world = new World(terraform);
    world.configure(all);
    const first = await world.apply();
    expectEach(all, (member) => first.errorsOf(member), textWith('does not find the object after create'));
    const second = await world.apply();
    expectEach(all, (member) => [second.errorsOf(member), second.changesOf(member)], [textWith('does not find the object since'), []]);

    world.configure(app(false));
    const fixed = (await world.apply()).succeeded();
    expectEach(all, (member) => fixed.filesOf(member), ({ name }) => [name]);
    expect((await world.destroy()).succeeded().objects).toEqual({});
  });

  test.concurrent('the same holds in a built provider, and for a Python read with no return', async () => {
    const source = workspace({ files: { 'provider.ts': PROVIDER } });
    const built = workspace({ terraform, provider: source.path('provider.ts') });
    built.hcl(`terraform {
      required_providers {
        blind = { source = "example.com/acme/blind" }
      }
    }
    resource "blind_thing" "it" { name = "a" }`);
    const create = 'def create(call):\n    open("created", "a").write("x")\n    return {"id": "1"}\n';
    const python = workspace({ terraform, files: { 'handler.py': `${create}def read(call):\n    pass\ndef delete(call):\n    pass\n` } });
    python.synth((stack) => void new StatefulObject(stack, 'it', { desired: { name: 'a' }, handler: Handler.fromModule('handler.py') }));
    await Promise.all([built, python].map(async (space) => {
      for (const when of ['after create', 'since it was written']) {
        expect(flat((await space.run(['apply', '-auto-approve', '-no-color'])).output)).toContain(`does not find the object ${when}`);
      }
      expect(space.read('created')).toBe('x');
      await space.destroy();
    }));
    expect(built.read('deleted')).toBe('x');
  });

  test.concurrent('one stale read is waited for, and an update of a map or string that is ignored fails', async () => {
    const classic: Kind[] = ['map', 'string', 'hcl_map', 'hcl_string'];
    const app = (size: string) => ({
      slow: members('slow', [...classic, 'commands'], { desired: { size } }).map((member) => ({
        ...member,
        program: (event: string) => ({
          shell: event === 'read'
            ? `cd "$STORE"; if rm ${member.name}.stale 2>/dev/null; then exit 44; fi; ${SHELL}`
            : `touch "$STORE/${member.name}.stale"; ${SHELL}`,
        }),
      })),
      deaf: members('deaf', classic, { desired: { size }, program: before('update', '[ -f listens ] || exit 0') }),
    });
    const world = new World(terraform);
    world.configure(Object.values(app('small')).flat());
    (await world.apply()).succeeded();
    const { slow, deaf } = app('large');
    world.configure([...slow, ...deaf]);
    const ignored = await world.apply();
    expectEach(slow, (member) => [ignored.errorsOf(member), ignored.changesOf(member)], ['', ['update']]);
    expectEach(deaf, (member) => ignored.errorsOf(member), textWith('update had no effect'));

    world.space.write('listens', '');
    const repeated = (await world.apply()).succeeded();
    expectEach(deaf, (member) => repeated.changesOf(member), ['update']);
  });

  test.concurrent('an update that makes a second object fails, and state keeps both IDs', async () => {
    const space = workspace({ terraform });
    const synth = (name: string) => space.synth((stack) => void new StatefulObject(stack, 'it', {
      desired: { name },
      environment: { NAME: name },
      onCreate: Command.shell('cat > $NAME; echo "{\\"id\\":\\"$NAME\\"}" > $STATEFUL_OUTPUT'),
      onUpdate: Command.shell('cat > $NAME; echo "{\\"id\\":\\"$NAME\\"}" > $STATEFUL_OUTPUT'),
      onRead: Command.shell('[ -f $STATEFUL_ID ] || exit 44; cat $STATEFUL_ID'),
      onDelete: Command.shell('rm $STATEFUL_ID'),
    }));
    synth('first');
    await space.apply();
    synth('second');
    for (const command of ['apply', 'destroy']) {
      const { output } = await space.run([command, '-auto-approve', '-no-color']);
      expect(flat(output)).toMatch(/made a second object.*"second".*"first"/);
    }
    fs.rmSync(space.path('first'));
    await space.destroy();
    expect(space.exists('second')).toBe(false);
  });

  test.concurrent('a destroy straight after terraform import fails, and keeps state', async () => {
    const [member] = members('imported', ['hcl_commands']);
    const space = workspace({ terraform, files: { 'thing': '{"a":"1"}' } });
    installProvider(space);
    space.hcl(`${REQUIRED_PROVIDERS}resource "stateful_object" "${member.name}" {
      desired   = { a = "1" }
      on_read   = "cat thing"
      on_update = "cat > thing"
      on_delete = "rm thing"
    }`);
    await space.runToSuccess(['import', addressOf(member), '7']);
    expect(flat((await space.run(['destroy', '-auto-approve', '-no-color'])).output)).toContain('cannot delete "7" yet');
    await space.apply();
    await space.destroy();
    expect(space.exists('thing')).toBe(false);
  });
});
