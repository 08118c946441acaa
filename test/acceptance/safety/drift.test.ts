import { ref, TerraformOutput, TerraformVariable, Token } from 'cdktf';
import { StatefulObject, StatefulResource } from 'cdktf-stateful';
import { addressOf, isPlain, Kind, Member, members, valueOf } from './support/members';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { usualTools } from '../support';
import { flat } from '../support/objects';

const TYPES: Kind[] = ['typed', 'defined'];
const OBJECTS: Kind[] = ['commands', 'hcl_commands'];

const nested = (zone: string) => ({ disks: [{ zone, size: 'small' }], labels: { 'b.c': zone, 'other': 'same' } });
const PATHS = {
  index: ['disks[0].zone', 'labels["b.c"]'],
  star: ['disks[*].zone', 'labels["b.c"]'],
  whole: ['disks[0]', 'labels'],
};

/** Every object starts in the zone "a". `zone` is what the user writes later. */
function app(zone: string) {
  const fixed = { desired: { zone: 'a' }, replaceOn: ['zone'] };
  const edited = { desired: { zone }, replaceOn: ['zone'] };
  const replacing = (purpose: string, path: string, desired: object) => [
    ...members(purpose, OBJECTS, { desired: { ...desired }, replaceOn: [path] }),
    ...members(purpose, ['defined'], { desired: { ...desired }, more: { replace_on: [path] } }),
  ];
  const { disks, labels } = nested(zone);
  return {
    ignored: [
      ...members('ignored', TYPES, { ...fixed, ignoreChanges: ['zone'] }),
      ...members('ignored', [...OBJECTS, 'module'], { ...fixed, ignoreChanges: ['desired'] }),
      ...members('all_ignored', [...TYPES, ...OBJECTS], { ...fixed, ignoreChanges: 'all' }),
      ...members('ordinary_ignored', TYPES, { desired: { zone: 'a' }, ignoreChanges: ['zone'] }),
      ...members('ordinary_ignored', ['commands'], { desired: { zone: 'a' }, ignoreChanges: ['desired'] }),
      ...members('ignored_no_update', ['typed'], { ...edited, ignoreChanges: ['zone'], without: 'update' }),
      ...members('ignored_no_update', ['commands'], { ...edited, ignoreChanges: ['desired'], without: 'update' }),
    ],
    followed: [
      ...members('followed', [...TYPES, ...OBJECTS, 'module', 'worker', 'map', 'hcl_map'], edited),
      ...members('followed_no_update', ['typed', ...OBJECTS, 'module', 'map'], { desired: { zone }, without: 'update' }),
    ],
    contradicted: members('contradicted', ['typed', 'commands', 'map'], { ...edited, desired: { zone: zone === 'a' ? 'a' : 'c' } }),
    ignoredPaths: Object.entries(PATHS).flatMap(([purpose, ignoreDrift]) =>
      members(`ignores_${purpose}`, ['commands', ...TYPES], { desired: nested('a'), ignoreDrift })),
    replacingPaths: [
      ...replacing('replaces_index', 'disks[0].zone', { disks }),
      ...replacing('replaces_star', 'disks[*].zone', { disks }),
      ...replacing('replaces_quoted', 'labels["b.c"]', { labels }),
      ...replacing('replaces_key', 'zone', { zone }),
    ],
    besidePaths: members('beside_star', ['commands'], { desired: { disks: [{ zone: 'a', size: zone }] }, replaceOn: ['disks[*].zone'] }),
    misspelt: [
      ...members('misspelt_ignore', [...OBJECTS, ...TYPES], { ignoreDrift: ['nmae'] }),
    ],
  };
}

describe.each(usualTools())('with $name', ({ terraform }) => {
  describe('after the zone has drifted', () => {
    const { ignored, followed, contradicted, ignoredPaths, replacingPaths, besidePaths, misspelt } = app('b');
    let created: Run;
    let shown: string;
    let applied: Run;
    let next: Run;

    beforeAll(async () => {
      const world = new World(terraform);
      world.configure(Object.values(app('a')).flat());
      created = (await world.apply()).succeeded();
      const drift = (all: Member[], values: object) =>
        all.forEach((member) => world.space.write(`objects/${member.name}`, JSON.stringify({ ...valueOf(member), ...values })));
      drift([...ignored, ...followed, ...contradicted], { zone: 'b' });
      drift(ignoredPaths, nested('b'));
      world.configure(Object.values(app('b')).flat());
      const targets = contradicted.map((member) => `-target=${addressOf(member)}`);
      shown = (await world.run(['plan', '-no-color', ...targets])).succeeded().result.stdout;
      applied = (await world.apply()).succeeded();
      next = (await world.plan()).succeeded();
    });

    test('an attribute in ignore_changes plans nothing', () => {
      expectEach(ignored, (member) => [...applied.actionsOf(member), ...applied.changesOf(member), ...next.actionsOf(member)], []);
    });

    test('writing the real value runs no command, and the next plan is empty', () => {
      expectEach(followed, (member) => ({ ran: applied.changesOf(member), next: next.actionsOf(member) }), { ran: [], next: [] });
    });

    test('writing a third value still replaces the object', () => {
      expectEach(contradicted, (member) => applied.changesOf(member), ['delete', 'create']);
    });

    test('the plan shows the attribute that forces a replacement, and no hidden one', () => {
      const forcing = (member: Member) => shown.split(`# ${addressOf(member)} must be replaced`)[1]?.split('\n\n  # ')[0]
        .match(/\w+(?="? += .*# forces replacement)/g);
      // Terraform prints no such comment beside the dynamic `desired` of an object.
      const expected = { typed: ['zone'], commands: ['hash'], map: ['zone'] };
      expectEach(contradicted, forcing, ({ kind }: Member) => expected[kind as keyof typeof expected]);
    });

    test('ignoreDrift takes every spelling of a path', () => {
      expectEach(ignoredPaths, (member) => applied.actionsOf(member), []);
    });

    test('replaceOn takes every spelling of a path, in a definitions file too', () => {
      expectEach(replacingPaths, (member) => applied.changesOf(member), ['delete', 'create']);
      expectEach(besidePaths, (member) => applied.changesOf(member), ['update']);
    });

    test('a path that matches nothing gets a warning, and no other does', () => {
      const warnings = (member: Member) => created.warningsOf(member) + applied.warningsOf(member);
      expectEach(misspelt, warnings, textWith('nmae', 'matches nothing'));
      expectEach([...ignoredPaths, ...replacingPaths], warnings, expect.not.stringContaining('matches nothing'));
    });
  });

  describe('a sensitive value', () => {
    // Read leaves the value out, so each gets the warning that the object still differs.
    const marked = members('marked', [...TYPES, ...OBJECTS]);
    const declared = members('declared', ['defined'], { desired: { size: 'private-by-definition' }, more: { sensitive: true } });
    let output: string;

    beforeAll(async () => {
      const world = new World(terraform);
      world.mark(marked, 'real', (member) => JSON.stringify(valueOf(member)));
      marked.forEach(({ name }) => (world.space.env[`TF_VAR_${name}`] = `private-${name}`));
      const withVariable = (member: Member) => {
        const size = isPlain(member) ? `\${var.${member.name}}` : Token.asString(ref(`var.${member.name}`));
        return { ...member, desired: { size } };
      };
      world.configure([...marked.map(withVariable), ...declared], (stack) => marked.forEach(({ name }) =>
        new TerraformVariable(stack, `${name}-variable`, { type: 'string', sensitive: true }).overrideLogicalId(name)));
      const { result, objects } = (await world.run(['apply', '-no-color', '-auto-approve'])).succeeded();
      expectEach([...marked, ...declared], ({ name }) => objects[name], textWith('private-'));
      output = flat(result.output);
    });

    test('from Terraform is not printed by a warning', () => {
      expect(output).toContain('still differs');
      expectEach(marked, ({ name }) => output.includes(`private-${name}`), false);
    });

    test('is hidden by `sensitive` in a definitions file', () => {
      expectEach(declared, () => output.includes('private-by-definition'), false);
    });
  });

  test('outputs take every spelling of a path', async () => {
    const world = new World(terraform);
    const all = members('outputs', ['commands', 'typed'], { desired: { ...nested('a'), disks: [{ zone: 'a' }, { zone: 'b' }] } });
    world.configure(all, (stack) => all.forEach(({ name }) => {
      const construct = stack.node.findChild(name) as StatefulObject | StatefulResource;
      const value = ['disks[1].zone', 'disks.1.zone', 'disks[*].zone', 'labels["b.c"]'].map((path) => construct.output(path));
      new TerraformOutput(stack, `${name}-output`, { value }).overrideLogicalId(name);
    }));
    const { state } = (await world.apply()).succeeded();
    expectEach(all, ({ name }) => state.outputs[name].value, ['b', 'b', ['a', 'b'], 'a']);
  });
});
