import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack } from 'cdktf';
import { Command, StatefulMap, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { createFirst } from './support/gates';
import { addressOf, Kind, lastPartOf, Member, members, Traits } from './support/members';
import { SHELL } from './support/programs';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { scratchDirectory, usualTools, workspace } from '../support';
import { flat } from '../support/objects';

/* Instances that stand for one object although their code or their values differ, and objects that are somebody else's. */

const KINDS: Kind[] = ['map', 'commands', 'typed', 'hcl_map', 'hcl_commands'];
const withAndWithoutIds = (purpose: string, traits: Traits) => [
  ...members(purpose, KINDS, traits),
  ...members(`${purpose}_no_id`, ['commands', 'typed', 'hcl_commands'], { ...traits, anonymous: true }),
];
const replacing = (all: Member[]) => all.map((member) => `-replace=${addressOf(member)}`);
const sizeOf = (run: Run, member: Member) => run.filesOf(member).map((file) => JSON.parse(run.objects[file]).size);

describe.each(usualTools())('with $name', ({ terraform }) => {
  test.concurrent('a create that overwrites the old object with a new value keeps it', async () => {
    const app = (size: string) => ({
      renamed: withAndWithoutIds('renamed', { desired: { size } }).map((member) => ({ ...member, label: `${member.name}-${size}` })),
      noUpdate: withAndWithoutIds('no_update', { desired: { size }, without: 'update', createBeforeDestroy: true }),
      keyed: withAndWithoutIds('keyed', { desired: { size }, replaceOn: ['name', 'size'], createBeforeDestroy: true }),
      // The ID is the same in each region, and the objects are not.
      elsewhere: members('elsewhere', KINDS, { desired: { size, region: size }, without: 'update', createBeforeDestroy: true }),
    });
    const world = new World(terraform);
    let run: Run | undefined;
    for (const [version, size] of [['old', 'small'], ['new', 'large']] as const) {
      world.configure(Object.values(app(size)).flat(), (stack) => createFirst(stack, version, app(size).renamed.map(lastPartOf)));
      run = (await world.apply()).succeeded();
    }
    expectEach(Object.values(app('large')).flat(), (member) => sizeOf(run!, member), ['large']);
    expect((await world.plan(['-detailed-exitcode'])).result.exitCode).toBe(0);
  });

  test.concurrent('a rename that also edits the code deletes nothing, in this apply or the next', async () => {
    const app = (version: string) => withAndWithoutIds('edited', { program: () => ({ shell: `: ${version}; ${SHELL}` }) })
      .filter(({ name }) => /map|no_id/.test(name)).map((member) => ({ ...member, label: `${member.name}-${version}` }));
    const world = new World(terraform);
    world.configure(app('old'), (stack) => createFirst(stack, 'old', app('old').map(lastPartOf)));
    (await world.apply()).succeeded();
    world.configure(app('new'), (stack) => createFirst(stack, 'new', app('new').map(lastPartOf)));
    const [first, second] = [await world.apply(), await world.apply()];
    expect(first.diagnostics('error')).toEqual(app('new').map(() => textWith('may be that of another resource', 'terraform state rm')));
    expect(second.diagnostics('error')).toEqual(app('new').map(() => textWith('still in use', 'terraform state rm')));

    await world.space.runToSuccess(['state', 'rm', ...app('old').map(addressOf)]);
    const last = (await world.apply()).succeeded();
    expectEach(app('new'), (member) => last.filesOf(member), ({ name }) => [name]);
  });

  test.concurrent('an instance that a failed run left deposed is not deleted', async () => {
    const all = withAndWithoutIds('deposed', { createBeforeDestroy: true });
    const world = new World(terraform);
    const configure = (command: string) => world.configure(all, (stack) => stack.addOverride('resource.terraform_data.dependant', {
      triggers_replace: command, depends_on: all.map(lastPartOf), provisioner: [{ 'local-exec': { command } }],
    }));
    configure('true');
    (await world.apply()).succeeded();
    configure('false');
    await world.apply(replacing(all));
    configure('true');
    const refused = await world.apply();
    expect(refused.diagnostics('error')).toEqual(all.map(() => textWith('still in use', 'deposed')));
    expectEach(all, (member) => refused.filesOf(member), ({ name }) => [name]);

    await world.space.runToSuccess(['state', 'rm', ...all.map(addressOf)]);
    const last = (await world.apply()).succeeded();
    expectEach(all, (member) => last.filesOf(member), ({ name }) => [name]);
    expect((await world.destroy()).succeeded().objects).toEqual({});
  });

  test.concurrent('a create-first replacement that adopts an imported object keeps it, whatever its ID looks like', async () => {
    const ids = ['42', '3f2b8c1e-9d4a-4b6f-8a21-5c7e9f0d1a2b'];
    const space = workspace({ terraform, files: Object.fromEntries(ids.map((id) => [id, JSON.stringify({ id, name: id })])) });
    const synth = (imports: boolean) => space.synth((stack) => ids.forEach((id, index) => {
      const [onRead, onUpdate, onDelete] = [`[ -f ${id} ] || exit 44; cat ${id}`, 'false', `rm ${id}`].map((text) => Command.shell(text));
      const props = { desired: { name: id }, onRead, onUpdate, onDelete, adoptExisting: true, lifecycle: { createBeforeDestroy: true } };
      const thing = new StatefulObject(stack, `thing${index}`, props);
      if (imports) thing.importFrom(id);
    }));
    synth(true);
    await space.apply();
    synth(false);
    await space.apply(ids.map((_, index) => `-replace=stateful_object.thing${index}`));
    expect(ids.filter((id) => space.exists(id))).toEqual(ids);
  });

  test.concurrent('a rename keeps its object when node is a shim, and when the new name has another provider', async () => {
    const shims = scratchDirectory();
    const space = workspace({ terraform, env: { PATH: `${shims}${path.delimiter}${process.env.PATH}` } });
    fs.writeFileSync(path.join(shims, 'node'), `#!/bin/sh\n"${process.execPath}" "$@"\nexit $?\n`, { mode: 0o755 });
    const define = (version: 'old' | 'new') => (stack: TerraformStack) => {
      const [provider, other] = [undefined, 'other'].map((alias) => new StatefulProvider(stack, alias ?? 'stateful', { alias }));
      const props = (file: string) => ({
        desired: { file },
        onRead: Command.shell(`[ -f ${file} ] || exit 44; cat ${file}`),
        onUpdate: Command.shell(`cat > ${file}`),
        onDelete: Command.shell(`rm ${file}`),
      });
      new StatefulMap(stack, `map-${version}`, props('map'));
      new StatefulObject(stack, `object-${version}`, { ...props('object'), provider: version === 'old' ? provider : other });
      createFirst(stack, version, [`null_resource.map-${version}`, `stateful_object.object-${version}`]);
    };
    space.env.STORE = space.directory;
    for (const version of ['old', 'new'] as const) {
      space.synth(define(version));
      await space.apply();
    }
    expect(['map', 'object', 'gave-up-created'].filter((file) => space.exists(file))).toEqual(['map', 'object']);
  });

  test.concurrent('an update that also creates does not overwrite an object that exists, until adoptExisting', async () => {
    const traits: Traits = { without: 'create', anonymous: true, desired: { size: 'large' } };
    const kinds: Kind[] = [...KINDS, 'string', 'hcl_string'];
    const [others, empty] = [members('others', kinds, traits), members('empty', ['map', 'commands'], traits)];
    const world = new World(terraform);
    others.forEach(({ name }) => world.space.write(`objects/${name}`, JSON.stringify({ lookup: 'name', name, size: 'theirs' })));
    empty.forEach(({ name }) => world.space.write(`objects/${name}`, '{}'));
    world.configure([...others, ...empty]);
    const refused = await world.apply();
    expectEach(others, (member) => refused.errorsOf(member), textWith('exists already', 'adoptExisting'));
    expect(refused.diagnostics('error').join()).not.toContain('theirs');
    expectEach(empty, (member) => sizeOf(refused, member), ['large']);
    const destroyed = (await world.destroy()).succeeded();
    expectEach(others, (member) => sizeOf(destroyed, member), ['theirs']);

    const adopting = others.filter(({ kind }) => kind !== 'typed')
      .map((member) => ({ ...member, more: member.kind.startsWith('hcl') ? { adopt_existing: true } : { adoptExisting: true } }));
    world.configure(adopting);
    const adopted = (await world.apply()).succeeded();
    expectEach(adopting, (member) => sizeOf(adopted, member), ['large']);
  });

  test.concurrent('two resources cannot adopt one object', async () => {
    const space = workspace({ terraform, files: { 'object': '{"id":"7","size":"small"}', 'map': '{"size":"small"}' } });
    space.synth((stack) => ['one', 'two'].forEach((name) => {
      const props = (file: string) => ({
        desired: { size: 'small' },
        onRead: Command.shell(`cat ${file}`),
        onUpdate: Command.shell(`cat > ${file}`),
        onDelete: Command.shell(`rm ${file}`),
        adoptExisting: true,
      });
      new StatefulObject(stack, `object-${name}`, props('object'));
      new StatefulMap(stack, `map-${name}`, props('map'));
    }));
    const { output } = await space.run(['apply', '-auto-approve', '-no-color']);
    expect(flat(output).match(/Another resource has created or adopted the same object/g)).toHaveLength(2);
    const types = space.state().resources.filter(({ instances }) => instances.length > 0).map(({ type }) => type);
    expect(types.filter((type) => /map|object/.test(type)).sort()).toEqual(['stateful_map', 'stateful_object']);
  });
});
