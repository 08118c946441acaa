import * as fs from 'node:fs';
import { render } from '../../../provider/core/diagnostic';
import { objectDefinition } from '../../../provider/resources/object/definition';
import { classicDefinition } from '../../../provider/resources/map-string/definition';
import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { Run } from '../../../provider/engine/ownership/run';
import { Call, Resource } from '../../../provider/protocol/provider';
import { Attributes, UNKNOWN } from '../../../provider/protocol/value';
import { shapeOf } from '../../../provider/schema/build-shape';
import { resourceOf } from '../../../provider/resources/controller';
import { typedDefinition } from '../../../provider/resources/typed/definition';
import { object, text } from '../../support/schemas';
import { here, never } from '../process/support';

let warnings: string[];
const call: Call = {
  signal: never,
  warn: (summary, detail) => warnings.push(`${summary}\n${render(detail)}`),
  fail(error) {
    throw error;
  },
  log: () => undefined,
};
beforeEach(() => {
  warnings = [];
});

const context = () => ({ settings: {}, run: Run.alone() });
const RESOURCES = {
  map: () => resourceOf(classicDefinition('stateful_map', context())),
  object: () => resourceOf(objectDefinition(context())),
};

function configure({ schema }: Resource, values: object): Attributes {
  return fromPlain({ ...Object.fromEntries(Object.keys(schema.attributes).map((name) => [name, null])), ...values }) as JsonObject;
}

async function create(resource: Resource, config: Attributes): Promise<Attributes> {
  const { planned } = await resource.plan({ prior: null, config }, call);
  return (await resource.create({ planned, config }, call)).state;
}

const refresh = async (resource: Resource, state: Attributes) => (await resource.read({ state }, call)).state!;

describe.each(['map', 'object'] as const)('script_digests of a %s in plain HCL', (kind) => {
  const resource = RESOURCES[kind]();
  const write = (version: number) => fs.writeFileSync(here('delete.sh'), `#!/bin/sh\n# ${version}\n`);
  const plan = (prior: Attributes) => resource.plan({ prior, config }, call);
  let config: Attributes;
  let state: Attributes;

  beforeEach(async () => {
    write(1);
    config = configure(resource, { desired: { a: '1' }, on_create: 'true', on_delete: { script: here('delete.sh') } });
    state = await create(resource, config);
  });

  test('state without the attribute gains it, and plans no change', async () => {
    const { script_digests: digests, ...released } = state;
    expect(digests).toEqual({ [here('delete.sh')]: expect.stringMatching(/^[0-9a-f]{16}$/) });
    const { stored } = await resource.upgrade!({ stored: released as JsonObject, version: 0 }, call);
    expect((await plan(await refresh(resource, stored))).planned).toEqual(state);
  });

  test.each([['edited again', 3], ['restored', 1]])('the plan at apply has the same digest when the script is %s', async (_, version) => {
    write(2);
    const prior = await refresh(resource, state);
    const first = (await plan(prior)).planned.script_digests;
    expect(first).not.toEqual(state.script_digests);

    write(version);
    const { planned, plannedAction = '' } = await plan(prior);
    const after = (await resource.update({ prior, planned, config, plannedAction }, call)).state;
    expect([planned.script_digests, after.script_digests]).toEqual([first, first]);

    const next = await refresh(resource, (await resource.upgrade!({ stored: after as JsonObject, version: 0 }, call)).stored);
    expect(next.script_digests).toEqual((await create(resource, config)).script_digests);
    expect((await plan(next)).planned).toEqual(next);
  });

  test('refresh accepts a script that is gone', async () => {
    fs.rmSync(here('delete.sh'));
    expect(await refresh(resource, state)).toEqual(state);
  });

  test('a command that is not known makes it unknown', async () => {
    const { planned } = await resource.plan({ prior: state, config: { ...config, on_delete: UNKNOWN } }, call);
    expect(planned.script_digests).toBe(UNKNOWN);
  });
});

describe('a replacement', () => {
  const commands = { on_create: 'true', on_update: 'true' };
  async function replace(kind: keyof typeof RESOURCES, before: object, after: object, more: object) {
    const resource = RESOURCES[kind]();
    const [first, config] = [before, after].map((desired) => configure(resource, { desired, ...commands, ...more }));
    return resource.plan({ prior: await create(resource, first), config }, call);
  }

  test.each([
    ['a changed key', { zone: 'b', size: '2' }],
    ['a removed key', { size: '1' }],
  ])('of a map marks %s, and the map too, which may be sensitive', async (_, desired) => {
    const plan = await replace('map', { zone: 'a', size: '1' }, desired, { replace_on: ['zone'] });
    expect(plan.replace).toEqual([['desired'], ['desired', 'zone']]);
  });

  test('of an object names the entries of replace_on that apply, and no key of the value', async () => {
    const [before, after] = ['a', 'b'].map((zone) => ({ name: 'same', disks: { hidden: { zone } } }));
    await replace('object', before, after, { replace_on: ['name', 'disks[*].zone'] });
    expect(warnings).toEqual([expect.stringContaining('will be replaced, because of a change to disks[*].zone\n')]);
    expect(warnings[0]).not.toContain('hidden');
  });

  test('of an object with no update says so', async () => {
    await replace('object', { a: 1 }, { a: 2 }, { on_update: null });
    expect(warnings).toEqual([expect.stringContaining('because of a change to desired\nIt has no update command')]);
  });
});

describe('a type', () => {
  function typed(more: object): Resource {
    const settings = { on_create: { shell: 'true' }, ...more };
    const schema = object({ name: text });
    const type = { name: 'thing', schema, shape: shapeOf(schema), settings, directory: here() };
    return resourceOf(typedDefinition('stateful_thing', type, context()));
  }

  test('warns once of an edited script, and plans no change', async () => {
    const settings = { on_delete: { script: 'delete.sh' } };
    fs.writeFileSync(here('delete.sh'), '#!/bin/sh\n');
    const config = configure(typed(settings), { name: 'a' });
    const state = await create(typed(settings), config);

    fs.appendFileSync(here('delete.sh'), 'true\n');
    const edited = typed(settings);
    await refresh(edited, state);
    const prior = await refresh(edited, state);
    expect((await edited.plan({ prior, config }, call)).planned).toEqual(prior);
    await refresh(typed(settings), prior);
    expect(warnings).toEqual([expect.stringMatching(/^The code of the type "thing" has changed\n {2}delete\.sh: \w{16} -> \w{16}\n/)]);
  });

  test('names an edited command, and does not quote it', async () => {
    const config = configure(typed({}), { name: 'a' });
    const prior = await create(typed({ on_delete: { shell: 'echo old' } }), config);
    await typed({ on_delete: { shell: 'echo hunter2' } }).plan({ prior, config }, call);
    expect(warnings).toEqual([expect.stringContaining('have changed\n  changed: on_delete\n\n')]);
    expect(warnings[0]).not.toContain('hunter2');
  });
});
