import { z } from 'zod';
import { z as mini } from 'zod/mini';
import { jsonSchemaOf, Schema } from '../../../provider/sdk/schema';
import { shapeOf } from '../../../provider/schema/build-shape';
import { refinementFaults } from '../../../provider/sdk/runtime/refinements';

describe('jsonSchemaOf', () => {
  test('gives attributes for the ways in which zod writes properties', () => {
    const { properties } = shapeOf(jsonSchemaOf(z.strictObject({
      title: z.string().meta({ 'x-replace': true }),
      size: z.number().meta({ readOnly: true }),
      etag: z.string().meta({ readOnly: true }).nullable(),
      port: z.int().default(80),
      owner: z.enum(['a', 'b']).nullable(),
      labels: z.record(z.string(), z.string()).optional(),
      tags: z.array(z.string()).meta({ uniqueItems: true }),
      disk: z.strictObject({ zone: z.string() }).meta({ id: 'Disk' }),
      extra: z.looseObject({ zone: z.string() }),
    })));
    const flags = ['required', 'readOnly', 'replace'] as const;
    const rows = properties.map((it) => [it.name, it.shape.kind, ...flags.filter((key) => it[key]), ...it.shape.nullable ? ['null'] : []]);
    expect(rows).toEqual([
      ['title', 'string', 'required', 'replace'],
      ['size', 'number', 'readOnly'],
      ['etag', 'string', 'readOnly', 'null'],
      ['port', 'number'],
      ['owner', 'string', 'required', 'null'],
      ['labels', 'map'],
      ['tags', 'set', 'required'],
      ['disk', 'object', 'required'],
      ['extra', 'dynamic', 'required'],
    ]);
  });

  test('keeps the bounds that make an integer a number in a handler', () => {
    expect(jsonSchemaOf(z.int().min(1))).toMatchObject({ type: 'integer', minimum: 1, maximum: Number.MAX_SAFE_INTEGER });
  });

  test('leaves out a pattern whose flags JSON Schema cannot hold', () => {
    expect(jsonSchemaOf(z.string().regex(/^a$/)).pattern).toBe('^a$');
    expect(jsonSchemaOf(z.string().regex(/^a$/i))).not.toHaveProperty('pattern');
    expect(JSON.stringify(jsonSchemaOf(z.string().regex(/first/i).regex(/second/)))).toMatch(/^(?!.*first).*second/);
  });

  test('takes a JSON Schema, and any library that implements the standard', () => {
    const plain = { type: 'string' };
    expect(jsonSchemaOf(plain)).toBe(plain);
    const other = Object.assign(() => undefined, { '~standard': { vendor: 'other', jsonSchema: { input: () => plain } } });
    expect(jsonSchemaOf(other)).toEqual(plain);
  });

  let count = 0;
  test.each<[string, unknown, RegExp]>([
    ['a library without JSON Schema', mini.string(), /cannot give a JSON Schema[^]*not zod\/mini/],
    ['a date', z.object({ at: z.date() }), /Date cannot be represented[^]*use a string/],
    ['a default that changes', z.number().default(() => count++), /different each time/],
    ['a shape without z.object', { title: z.string() }, /library's schema at "title"/],
    ['nothing', undefined, /is missing/],
  ])('refuses %s', (_name, schema, message) => {
    expect(() => jsonSchemaOf(schema as Schema)).toThrow(message);
  });
});

describe('refinements', () => {
  const readOnly = { readOnly: true };
  const schema = z.object({
    low: z.number(),
    high: z.number(),
    url: z.url().meta(readOnly),
    status: z.object({ phase: z.enum(['up', 'down']), since: z.int().min(1) }).meta(readOnly),
    disks: z.array(z.object({ zone: z.string().refine(async (zone) => zone !== 'x', 'No such zone.'), serial: z.string().meta(readOnly) })),
  }).refine(({ low, high }) => low <= high, { path: ['high'], message: 'It is below low.' });
  const faults = (value: object): Promise<unknown> => refinementFaults(schema, jsonSchemaOf(schema), value);

  test('do not ask for read-only properties', async () => {
    expect(await faults({ low: 1, high: 2, disks: [{ zone: 'a' }] })).toEqual([]);
  });

  test('run although read-only properties are missing', async () => {
    expect(await faults({ low: 3, high: 2, disks: [{ zone: 'x' }] })).toEqual([
      { path: ['disks', 0, 'zone'], message: 'No such zone.' },
      { path: ['high'], message: 'It is below low.' },
    ]);
  });
});
