import { madeByHand, STACK, TYPES } from '../../fixtures/release-0.3.0/stack';
import { fixture } from '../fixture-files';
import { Machine, Snapshot } from '../machine';
import { applyPlan, expectRecorded, expectSettled } from '../outcome';
import { schemaBreaks, schemasOf } from '../schema-breaks';

const PROVIDERS = ['terraform.local/cdktf-stateful/stateful', 'example.com/fixtures/built'];

function recording(): Promise<Snapshot> {
  return fixture('release-0.3.0/applied.json', async () => {
    const machine = await Machine.start(STACK);
    machine.configure(['first']);
    for (const name of ['typed_imported', 'built_imported']) {
      machine.app.write(`real/${name}`, JSON.stringify(madeByHand(name)));
      await machine.app.runToSuccess(['import', '-no-color', '-input=false', `${TYPES[name]}.${name}`, `id-${name}`]);
    }
    await machine.app.apply();
    return machine.snapshot();
  });
}

test('state that 0.3.0 wrote keeps its schemas, plans no change, is updated in place, and is destroyed', async () => {
  const recorded = await recording();
  const machine = await Machine.start(STACK);
  machine.configure(['first']);
  machine.restore(recorded);
  await expectSettled(machine);

  const current = await schemasOf(machine.app);
  const released = await fixture('release-0.3.0/schema.json', () => Object.fromEntries(PROVIDERS.map((name) => [name, current[name]])));
  expect(released[PROVIDERS[1]].resource_schemas.built_rules.block.block_types).toHaveProperty('rule');
  expect(PROVIDERS.flatMap((address) => schemaBreaks(released[address], current[address], address))).toEqual([]);

  machine.configure(['second']);
  const outcome = await applyPlan(machine);
  expect(outcome.actions).toMatchObject(Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [`${type}.${name}`, 'update'])));
  expect(Object.entries(outcome.real).filter(([, content]) => !content.includes('second'))).toEqual([]);
  await expectRecorded('release-0.3.0/applied.update.json', outcome);

  await machine.app.destroy();
  expect(machine.realFiles()).toEqual({});
});

const marks = (...kinds: string[]) => expect.arrayContaining(kinds.map((kind) => expect.stringMatching(`^${kind}:[\\da-f]{16}$`)));
const place = expect.stringMatching(/^[\da-f]{16}$/);
const REWRITES = { colour: marks('read'), tags: marks('list') };
const BASELINE = { '': marks('baseline'), 'owner': marks('unset') };

test.each([
  ['map', { place }],
  ['object', { place, learned: REWRITES }],
  ['directory', { written: ['/index.html', '/pages', '/pages/first.html'] }],
  ['file', { written: [] }],
  ['typed', { place, learned: { ...REWRITES, ...BASELINE } }],
  ['typed_imported', { owns: true }],
  ['built', { learned: { ...REWRITES, ...BASELINE } }],
  ['built_imported', { owns: true }],
])('the recording holds the format of %s', async (name, memo) => {
  const { state } = await recording();
  const resource = state.resources.find((it) => it.name === name && it.type === TYPES[name])!;
  const instance = resource.instances[0] as { attributes; private: string };
  if (TYPES[name] === 'built_rules') {
    expect(JSON.parse(atob(JSON.parse(atob(instance.private))['cdktf-stateful']))).toMatchObject({ shows: expect.any(String), memo });
  } else {
    expect(JSON.parse(instance.attributes.memo)).toMatchObject(memo);
  }
  if (TYPES[name].endsWith('_rules')) {
    const tier = name.endsWith('_imported') ? 'gold' : 'basic';
    expect(instance.attributes).toMatchObject({ tier, owner: null, rule: [{ port: 443 }, { port: 80 }], limits: { size: 1 } });
  }
});
