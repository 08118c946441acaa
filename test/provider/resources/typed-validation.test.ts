import { Schema, validate } from '@cfworker/json-schema';
import fc from 'fast-check';
import { Decimal } from '../../../provider/core/decimal';
import { DiagnosticError, render } from '../../../provider/core/diagnostic';
import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { Call } from '../../../provider/protocol/provider';
import { Attributes, UNKNOWN } from '../../../provider/protocol/value';
import { compilePattern } from '../../../provider/schema/check/pattern';
import { checkValue, PartialJson, PENDING } from '../../../provider/schema/check/value';
import { shapeOf } from '../../../provider/schema/build-shape';
import { DefinedType } from '../../../provider/resources/typed/definitions';
import { validateConfig } from '../../../provider/resources/typed/validate';
import { attributesOf } from '../../../provider/resources/typed/values';
import { list, object, text } from '../../support/schemas';

/** `raw` has attributes as Terraform gives them, for what JSON cannot say. */
function report(root: object, desired: object, raw: Attributes = {}) {
  const shape = shapeOf(root as JsonObject);
  const found = { errors: [] as string[], warnings: [] as string[], paths: [] as unknown[] };
  const fail = ({ summary, detail, path }: DiagnosticError) => found.errors.push(`${summary}: ${detail}`) && found.paths.push(path);
  const call = { fail, warn: (summary, detail) => found.warnings.push(`${summary}: ${render(detail)}`) } as unknown as Call;
  const config = { ...attributesOf(shape, fromPlain(desired), () => null) as Attributes, ...raw };
  validateConfig({ name: 'thing', schema: root, shape, settings: {} } as DefinedType, config, call);
  return found;
}

const CLEAN = { errors: [], warnings: [], paths: [] };
const exact = (digits: string) => Decimal.parse(digits);
const pair = { a: text, b: text };
const set = (item: object) => list(item, { uniqueItems: true });

test.each<[string, object, unknown, unknown, RegExp]>([
  ['a length beside a pattern in another dialect', { ...text, pattern: '^[a-z\\_]+$', maxLength: 3 }, 'a_b', 'a_bc', /maximum is 3/],
  ['two enums', { allOf: [{ enum: ['a', 'b'] }, { enum: ['b', 'c'] }] }, 'b', 'c', /one of "a", "b"/],
  ['two patterns', { ...text, allOf: [{ pattern: '^a' }, { pattern: 'z$' }] }, 'az', 'z', /pattern \^a/],
  ['the size of an object', object(pair, { minProperties: 1 }), { a: '' }, {}, /too few properties/],
  ['a dependency', object(pair, { dependentRequired: { a: ['b'] } }), { b: '' }, { a: '' }, /it\.b: It is required when "a"/],
  ['one of two properties', object(pair, { oneOf: [{ required: ['a'] }, { required: ['b'] }] }), { a: '' }, { a: '', b: '' }, /matches 2/],
  ['a condition', object(pair, { if: { required: ['a'] }, then: { required: ['b'] } }), {}, { a: '' }, /it\.b: It is required/],
  ['the keys of a map', { additionalProperties: text, propertyNames: { maxLength: 1 } }, { a: '' }, { ab: '' }, /One of its keys/],
  ['an element that must be there', list(text, { contains: { const: 'a' } }), ['b', 'a'], ['b'], /too few elements that match/],
  ['a null element', list(text), ['a'], ['a', null], /it\[1\]: It must be a string/],
  ['a nullable whole number', { type: ['integer', 'null'] }, 1, exact('1.0000000000000000001'), /whole number/],
  ['a large bound', { type: 'integer', maximum: 2 ** 53 }, exact('9007199254740992'), exact('9007199254740993'), /greater than/],
  ['a multiple', { type: 'number', multipleOf: 0.01 }, 19.99, exact('19.990000000000000001'), /not a multiple of 0.01/],
  ['a draft 4 bound in a choice', { anyOf: [text, { minimum: 1, exclusiveMinimum: true }] }, 2, 1, /or equal to 1/],
  ['nullable in a choice', list({ oneOf: [{ ...text, nullable: true }, { type: 'boolean', nullable: true }] }), [null], [1], /no choice/],
  ['formats in a choice', { oneOf: [{ ...text, format: 'ipv4' }, { ...text, format: 'ipv6' }] }, '::1', 1, /no choice/],
  [
    'a read-only property that is required',
    { anyOf: [text, { allOf: [{ required: ['id', 'a'] }, object({ id: { ...text, readOnly: true } })] }] }, { a: 1 }, {}, /at a: It is req/,
  ],
  [
    'elements that a default makes equal',
    set(object({ k: text, p: { type: 'number', default: 1 } })), [{ k: 'a' }, { k: 'a', p: 2 }], [{ k: 'a' }, { k: 'a', p: 1 }],
    /Invalid it: Two of its elements are duplicates once the default of p is filled in/,
  ],
])('%s is checked', (_, schema, good, bad, message) => {
  expect(report(object({ it: schema }), { it: good })).toEqual(CLEAN);
  expect(report(object({ it: schema }), { it: bad }).errors).toEqual([expect.stringMatching(message)]);
});

test('an error points at the attribute, and shows neither a value nor the keys of a secret', () => {
  const short = { ...text, maxLength: 1 };
  const schema = object({
    someRules: list(object({ ruleName: short })),
    aSet: set(object({ ruleName: short })),
    keys: { additionalProperties: short, writeOnly: true },
  });
  const rules = [{ ruleName: 'hunter2' }, { ruleName: 'hunter2b' }];
  const hidden = { write_only: fromPlain({ keys: { hunter2: 'ab' } }) };
  const { errors, paths } = report(schema, { someRules: rules.slice(1), aSet: rules }, hidden);
  expect(paths).toEqual([['some_rules', 0, 'rule_name'], ['a_set'], ['write_only', 'keys']]);
  expect(errors.join()).not.toContain('hunter2');
});

test('an unknown value postpones only the checks that depend on it', () => {
  const schema = object({ ...pair, c: { ...text, maxLength: 1 } }, { oneOf: [{ required: ['a'] }, { required: ['b'] }] });
  expect(report(schema, { a: '' }, { b: UNKNOWN })).toEqual(CLEAN);
  expect(report(schema, { a: '', c: 'long' }, { b: UNKNOWN }).paths).toEqual([['c']]);
});

test('write-only values and defaults count as set', () => {
  const schema = object({ user: text, key: { ...text, writeOnly: true }, mode: { default: 'a' } }, {
    required: ['mode'],
    dependentRequired: { user: ['key', 'mode'] },
  });
  expect(report(schema, { user: 'u' }, { write_only: { key: 'k' } })).toEqual(CLEAN);
  expect(report(schema, { user: 'u' }, { write_only: UNKNOWN })).toEqual(CLEAN);
  expect(report(schema, { user: 'u' }).paths).toEqual([['key']]);
});

test.each<[object, unknown, RegExp]>([
  [{ ...text, pattern: '^a++$' }, 'b', /\^a\+\+\$ is not a regular expression/],
  [{ ...text, maxLength: 'ten' }, 'b', /"maxLength" cannot be checked/],
  [{ $dynamicRef: '#node', unevaluatedItems: false }, [1], /"\$dynamicRef" cannot be checked/],
  [{ ...text, minLength: 1, default: '' }, null, /own defaults/],
  [object(pair, { required: ['ghost'] }), {}, /it\.ghost: The schema requires it/],
])('%j cannot be enforced, and gets a warning', (schema, it, message) => {
  expect(report(object({ it: schema }), { it })).toEqual({ ...CLEAN, warnings: [expect.stringMatching(message)] });
});

test.each([
  ['^[\\w-.]+\\@\\p{L}$', 'a-.@é', 'a,@é'],
  ['(?i)^abc$', 'ABC', 'abd'],
  ['\\A[[:alpha:]]+\\z', 'ab', 'Aab1z'],
  ['^(?P<x>\\p{Alnum})\\pL\\p{Greek}\\x{41}$', '1éαA', '1éaA'],
  ['^{a}[a\\-z]\\_$', '{a}-_', '{a}b_'],
])('the pattern %s keeps its meaning', (pattern, good, bad) => {
  expect([good, bad].map((value) => compilePattern(pattern)?.test(value))).toEqual([true, false]);
});

test.each(['[a-z&&[^b]]', 'a{,2}', '\\Qa\\E', '[]a]', '\\h', '('])('the pattern %s is not guessed at', (pattern) => {
  expect(compilePattern(pattern)).toBeUndefined();
});

test('references that branch or loop are followed once', () => {
  const next = (level: number) => ({ $ref: `#/$defs/${level + 1}` });
  const levels = Array.from({ length: 60 }, (_, level) => ({ allOf: [next(level), next(level), { $ref: '#' }] }));
  expect(checkValue({ $ref: '#/$defs/0', $defs: { ...levels, 60: text } }, true).faults).toHaveLength(1);
});

test('random schemas agree with another validator, and a pending part never causes a fault', () => {
  const key = fc.constantFrom('a', 'b', 'c');
  const count = fc.nat(3);
  const { value, schema } = fc.letrec<{ value: unknown; schema: object }>((tie) => {
    const holding = (keywords: string[], content: fc.Arbitrary<unknown>) =>
      fc.tuple(fc.constantFrom(...keywords), content).map(([keyword, it]) => ({ [keyword]: it }));
    const keyword = fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        holding(['type'], fc.constantFrom('string', 'integer', 'array', 'object', 'null')),
        holding(['minimum', 'exclusiveMaximum', 'maxLength', 'minItems', 'maxItems', 'minProperties', 'maxProperties'], count),
        holding(['required', 'enum'], fc.uniqueArray(key, { minLength: 1 })),
        holding(['uniqueItems'], fc.boolean()),
      ),
      holding(['not', 'if', 'then', 'else', 'items', 'contains', 'additionalProperties', 'propertyNames'], tie('schema')),
      holding(['allOf', 'anyOf', 'oneOf', 'prefixItems'], fc.array(tie('schema'), { minLength: 1, maxLength: 2 })),
      holding(['properties', 'dependentSchemas'], fc.dictionary(key, tie('schema'), { maxKeys: 2 })),
    );
    return {
      value: fc.oneof({ maxDepth: 2 }, fc.oneof(key, count, fc.constant(null)), fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(key, tie('value'), { maxKeys: 3 })),
      schema: fc.array(keyword, { minLength: 1, maxLength: 2 }).map((parts) => Object.assign({}, ...parts)),
    };
  });
  const verdicts = { true: 0, false: 0 };
  fc.assert(fc.property(schema, value, (root, plain) => {
    const json = fromPlain(plain);
    const { valid } = validate(plain, root as Schema, '2020-12', {});
    verdicts[`${valid}`]++;
    expect(checkValue(root as JsonObject, json).faults.length === 0).toBe(valid);
    for (const at of valid && typeof plain === 'object' ? Object.keys(plain ?? {}) : []) {
      const partial = Object.assign(Array.isArray(json) ? [] : {}, json, { [at]: PENDING }) as PartialJson;
      expect(checkValue(root as JsonObject, partial).faults).toEqual([]);
    }
  }), { seed: 14, numRuns: 1500 });
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(200);
});
