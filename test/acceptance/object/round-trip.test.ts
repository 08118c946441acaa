import * as fc from 'fast-check';
import { applies, block, object, plansNothing, synth, terraformData, world } from './files';
import { usualTools, installProvider, REQUIRED_PROVIDERS } from '../support';

/** An HCL expression, and the JSON that a command must get for it. */
type Sample = [hcl: string, json: string];

const LEAVES: Sample[] = [
  ...[
    'null',
    'true',
    '0',
    '-1.5',
    '0.1',
    '9007199254740993',
    '123456789012345678901234567890.000000000000000001',
    '""',
    '"é😀\\n"',
    '[]',
    '{}',
  ].map((text): Sample => [text, text]),
  ['tostring(null)', 'null'],
  ['tolist([])', '[]'],
  ['tomap({})', '{}'],
  ['toset([])', '[]'],
  ['toset(["b", "a"])', '["a","b"]'],
  ['tolist([1, null])', '[1,null]'],
  ['tomap({ a = [1], b = [] })', '{"a":[1],"b":[]}'],
  ['toset([{ a = terraform_data.later.output.text }, { a = "late" }])', '[{"a":"late"}]'],
  ['terraform_data.later.output.text', '"late"'],
  ['terraform_data.later.output', '{"list":[1],"text":"late"}'],
  ['jsondecode(terraform_data.later.id == "" ? "1" : "[null]")', '[null]'],
];
const list = (items: Sample[]): Sample => [`[${items.map(([hcl]) => hcl)}]`, `[${items.map(([, json]) => json)}]`];
const members = (entries: [string, Sample][]): Sample =>
  [0, 1].map((side) => `{${entries.map(([key, sample]) => `"${key}":${sample[side]}`).sort()}}`) as Sample;

function samples(depth: number): fc.Arbitrary<Sample> {
  if (depth === 0) return fc.constantFrom(...LEAVES);
  const inner = samples(depth - 1);
  const entry = fc.tuple(fc.constantFrom('__proto__', 'a.b', 'constructor', 'id', 'z'), inner);
  return fc.oneof(
    inner,
    fc.array(inner, { maxLength: 3 }).map(list),
    fc.uniqueArray(entry, { selector: ([key]) => key, maxLength: 3 }).map(members),
    inner.map(([hcl, json]): Sample => [`tolist([${hcl}])`, `[${json}]`]),
    inner.map(([hcl, json]): Sample => [`tomap({ k = ${hcl} })`, `{"k":${json}}`]),
  );
}

test.each(usualTools())('values of any shape survive create, update and repair in plain HCL on $name', async ({ terraform }) => {
  const space = world(terraform);
  installProvider(space);
  const deep = Array.from({ length: 64 }).reduce<Sample>((inner) => list([inner]), ['1', '1']);
  const random = fc.sample(samples(3).filter(([, json]) => json !== 'null'), { seed: 4711, numRuns: 14 });
  const first = [list(LEAVES), deep, ...random];
  const second = [...first.slice(1), first[0]];
  const write = (values: Sample[], round: number) => space.hcl(`${REQUIRED_PROVIDERS}
    resource "terraform_data" "later" {
      input            = { text = "late", list = [1] }
      triggers_replace = ${round}
    }\n${values.map(([hcl], index) => block(`o${index}`, hcl)).join('')}`);
  const arrives = async (values: Sample[], events: string[]) => {
    expect(await applies(space, events)).not.toContain('Warning');
    expect(values.map((_, index) => space.read(`o${index}.json`).trim())).toEqual(values.map(([, json]) => json));
    await plansNothing(space);
  };
  const updates = first.flatMap(([, json], index) => (json === second[index][1] ? [] : [`update o${index}`]));

  write(first, 1);
  await arrives(first, first.map((_, index) => `create o${index}`));
  write(second, 2);
  await arrives(second, updates);
  // Every value drifts to another type, while its unknown parts turn out the same.
  const drifted = second.flatMap(([, json], index) => {
    const keys = json.startsWith('{') ? Object.keys(JSON.parse(json)) : undefined;
    if (keys?.length === 0) return [];
    space.write(`o${index}.json`, keys ? `{${keys.map((key) => `"${key}":"other"`)}}` : '"other"');
    return [`update o${index}`];
  });
  write(second, 3);
  await arrives(second, drifted);
});

test('equal values of another type plan nothing', async () => {
  const space = world();
  installProvider(space);
  space.hcl(REQUIRED_PROVIDERS + block('a', '{ x = ["1"], y = [] }') + block('b', 'tomap({ x = toset(["1"]) })'));
  await applies(space, ['create a', 'create b']);
  space.hcl(REQUIRED_PROVIDERS + block('a', 'tomap({ x = tolist(["1"]), y = [] })') + block('b', '{ x = ["1"] }'));
  await plansNothing(space);
});

test('a construct\'s value arrives whole at create, update and delete: 5 MiB, 64 levels, __proto__, long numbers', async () => {
  const space = world();
  const values = (letter: string) => ({
    big: { text: letter.repeat(5 * 1024 * 1024) },
    deep: Array.from({ length: 64 }).reduce((inner) => ({ a: inner }), letter),
    odd: JSON.parse(`{"__proto__":{"a":"\${${letter}}"},"empty":[{},[],null],"none":null}`),
  });
  const check = (letter: string, extension: string) => Object.entries(values(letter)).forEach(([name, value]) =>
    expect([name, space.read(`${name}.${extension}`).trim() === JSON.stringify(value)]).toEqual([name, true]));
  const all = (event: string) => ['big', 'deep', 'odd', 'long'].map((name) => `${event} ${name}`);
  for (const [letter, event] of [['a', 'create'], ['b', 'update']]) {
    synth(space, (stack) => {
      Object.entries(values(letter)).forEach(([name, value]) => object(stack, name, value));
      object(stack, 'long', [BigInt('9007199254740993'), terraformData(stack, 'later', letter).getStringAttribute('output')]);
    });
    await applies(space, all(event));
    check(letter, 'json');
    expect(space.read('long.json').trim()).toBe(`[9007199254740993,"${letter}"]`);
  }
  synth(space);
  await applies(space, all('delete'));
  check('b', 'deleted');
});
