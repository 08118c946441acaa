import { z } from 'zod';
import { orElse } from '../../../provider/core/or-else';
import { sourceFault } from '../../../provider/core/provider-source';
import { shapeOf } from '../../../provider/schema/build-shape';
import { defaultOf } from '../../../provider/schema/exact-numbers';
import { withBigints } from '../../../provider/sdk/runtime/bigints';
import { refinementFaults } from '../../../provider/sdk/runtime/refinements';
import { jsonSchemaOf } from '../../../provider/sdk/schema';

const messages = async (schema, value, ...unknown) =>
  (await refinementFaults(schema, jsonSchemaOf(schema), value, unknown)).map(({ path, message }) => `${path.join('.')}: ${message}`);

describe('with a value that is not known yet, a refinement', () => {
  const text = z.string().optional();
  const base = z.object({ a: text, b: text, c: text });
  const given = { a: 'x', b: 'y', c: null };

  test('refuses what the known values decide', async () => {
    expect(await messages(base.refine(({ a, b }) => !(a && b), { message: 'Not both.', path: ['b'] }), given, ['c']))
      .toEqual(['b: Not both.']);
    const two = base.superRefine(async (value, context) => {
      if (value.a) context.addIssue('First.');
      if (value.c !== 'z') context.addIssue('Second.');
    });
    expect(await messages(two, given, ['c'])).toEqual([': First.']);
  });

  test.each<[string, (value: Record<string, string>) => boolean]>([
    ['reads it', ({ c }) => c === 'z'],
    ['asks whether it is there', (value) => !('c' in value)],
    ['counts the keys', (value) => Object.keys(value).length === 2],
    ['catches errors', (value) => orElse(false, () => value.c.length > 0)],
  ])('waits if it %s', async (_name, rule) => {
    expect(await messages(base.refine(rule), given, ['c'])).toEqual([]);
  });

  test('runs within lists, and sees parsed values', async () => {
    const rule = z.object({ name: z.string().trim().refine((name) => name !== 'no', 'No.'), host: z.url() })
      .refine(({ name }) => name !== 'bad', 'Bad.');
    const rules = [{ name: ' bad ', host: null }, { name: 'no', host: 'https://a.example' }, { name: 'good', host: null }];
    expect(await messages(z.object({ rules: z.array(rule).optional() }), { rules }, ['rules', 0, 'host'], ['rules', 2, 'host']))
      .toEqual(['rules.0: Bad.', 'rules.1.name: No.']);
  });
});

describe('large integers', () => {
  const big = BigInt('1152921504606846977');
  const schema = z.object({
    serial: z.int64().default(big),
    sizes: z.record(z.string(), z.array(z.uint64().nullable())),
    either: z.union([z.string(), z.bigint()]),
    plain: z.number(),
  });
  const value = { serial: 1, sizes: { a: [2, null] }, either: 3, plain: big };

  test('are numbers in Terraform, with exact defaults', () => {
    const [{ shape }] = shapeOf(jsonSchemaOf(schema)).properties;
    expect([shape.kind, String(defaultOf(shape.keywords))]).toEqual(['number', String(big)]);
  });

  test('have the type that the schema gives them', () => {
    expect(withBigints(jsonSchemaOf(schema), value))
      .toEqual({ serial: BigInt(1), sizes: { a: [BigInt(2), null] }, either: BigInt(3), plain: big });
  });

  test('pass the library\'s validation, within their bounds', async () => {
    expect(await messages(schema, value)).toEqual([]);
    expect(await messages(schema, { ...value, sizes: { a: [-1] } })).toEqual([expect.stringMatching(/^sizes.a.0: Too small/)]);
  });
});

test('a valibot schema is told to be wrapped, and keeps its checks to itself', () => {
  expect(() => jsonSchemaOf({ '~standard': { vendor: 'valibot' } })).toThrow('toStandardJsonSchema');
  const input = ({ libraryOptions }: { libraryOptions? }) =>
    libraryOptions.overrideAction({ valibotAction: { type: 'check' }, jsonSchema: { type: 'string' }, errors: ['Not converted.'] });
  expect(jsonSchemaOf({ '~standard': { vendor: 'valibot', jsonSchema: { input } } })).toEqual({ type: 'string' });
});

test.each([
  ['example.com/acme/my--notes', /single dashes/],
  ['example.com/acme-/notes', /single dashes/],
  ['example.com/acme/terraform-provider-x', /Use the name "x"/],
  ['acme/terraform-x', /Use the name "x"/],
  ['example..com/acme/notes', /HOST/],
  ['example.com:99999/acme/notes', /HOST/],
  ['example.com:8443/acme/my-notes', /^none$/],
])('the source %s', (source, fault) => expect(sourceFault(source) ?? 'none').toMatch(fault));
