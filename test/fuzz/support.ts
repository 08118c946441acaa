import fc from 'fast-check';
import { DiagnosticError } from '../../provider/core/diagnostic';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 300);

/** A test that `check` holds for every input. `npm run fuzz` sets the seed and the number of inputs. */
export function fuzz<T>(name: string, input: fc.Arbitrary<T>, check: (value: T) => void | Promise<void>): void {
  test(name, () => fc.assert(fc.asyncProperty(input, async (value) => check(value)), { seed, numRuns }), 60_000 + numRuns * 50);
}

/** The result, or `undefined` after an error that the project worded: a `DiagnosticError`, or one that `isWorded` accepts. */
export function unlessRefused<T>(parse: () => T, isWorded: (error: Error) => boolean = () => false): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof DiagnosticError || isWorded(error as Error)) return undefined;
    throw error;
  }
}

/** Text made of a grammar's own pieces, which gets further into a parser than random characters do. */
export function soup(...pieces: string[]): fc.Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength: 16 }).map((chosen) => chosen.join(''));
}

const AWKWARD_KEYS = ['__proto__', 'constructor', 'toString', 'valueOf', 'hasOwnProperty', ''];

/** Plain JSON values whose keys and strings come from these words. */
function jsonOf(keys: string[], words: string[]): fc.Arbitrary<unknown> {
  const key = fc.constantFrom(...keys, ...AWKWARD_KEYS);
  return fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom<unknown>(null, true, false, 0, 1, -1, 1.5, ...words),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
    ),
  })).value;
}

/** A valid document with up to three of its parts replaced, or given a new member. */
export function damaged(document: object, keys: string[], words: string[]): fc.Arbitrary<unknown> {
  const edit = fc.tuple(fc.nat(), fc.option(fc.constantFrom(...keys, ...AWKWARD_KEYS), { freq: 2 }), jsonOf(keys, words));
  const containers = (node: unknown): object[] =>
    (typeof node === 'object' && node !== null ? [node, ...Object.values(node).flatMap(containers)] : []);
  return fc.array(edit, { maxLength: 3 }).map((edits) => {
    const copy = JSON.parse(JSON.stringify(document));
    for (const [place, added, replacement] of edits) {
      const all = containers(copy);
      const target = all[place % all.length];
      const key = (Array.isArray(target) ? null : added) ?? Object.keys(target)[(place >> 8) % Object.keys(target).length] ?? '0';
      const value = JSON.parse(JSON.stringify(replacement));
      Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
    }
    return copy;
  });
}

/** The bytes in pieces of these sizes, and then the rest. */
export function chunksOf(bytes: Buffer, sizes: readonly number[]): Buffer[] {
  let start = 0;
  return [...sizes.map((size) => bytes.subarray(start, start += size)), bytes.subarray(start)];
}

export const CHUNK_SIZES = fc.array(fc.nat(9), { maxLength: 30 });
