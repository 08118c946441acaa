/*
 * Runs a zod schema's refinements on a value of which parts are not known yet. A placeholder would not do: a refinement could refuse it
 * and accept the real value. So each refinement is watched, and what it reports counts only until it first looks at an unknown part.
 */
import type { StandardIssue, StandardSchema } from '../schema-types';
import { Path } from '../../core/json';

interface RawIssue extends Partial<StandardIssue> {
  readonly inst?: { readonly _zod: { readonly def: { error?(issue: RawIssue): string | { message: string } | undefined } } };
}

interface Payload {
  readonly value: unknown;
  readonly issues: RawIssue[];
}

interface Check {
  readonly _zod: { readonly def: { readonly check: string; when?(payload: Payload): boolean }; check(payload: Payload): unknown };
}

interface Zod extends StandardSchema {
  readonly _zod: {
    readonly def: Partial<Record<'innerType' | 'in' | 'element' | 'valueType' | 'catchall', Zod>> & {
      readonly type: string;
      readonly shape?: Readonly<Record<string, Zod>>;
      readonly checks?: readonly Check[];
      getter?(): Zod;
    };
  };
}

const PENDING = Symbol('not known yet');

/** The issues that `whole` has, whatever the values at the `unknown` paths turn out to be. */
export async function certainIssues(root: StandardSchema, whole: unknown, unknown: readonly Path[]): Promise<StandardIssue[]> {
  const issues: StandardIssue[] = [];
  let onLook = (): void => undefined;

  /** Gives what zod would parse the value to. `pending` is relative to the value. */
  async function parse(schema: Zod, value: unknown, path: Path, pending: readonly Path[]): Promise<unknown> {
    if (pending.some(({ length }) => length === 0)) return PENDING;
    const report = (found: readonly StandardIssue[]): void =>
      void issues.push(...found.map(({ message, path: rest = [] }) => ({ message, path: [...path, ...rest] })));
    if (pending.length === 0) {
      const result = await schema['~standard'].validate?.(value) as { value?: unknown; issues?: StandardIssue[] };
      report(result.issues ?? []);
      return result.issues ? PENDING : result.value;
    }
    const parsed = await parseParts(schema, value as object, path, pending);
    if (parsed === PENDING) return PENDING;
    for (const check of schema._zod.def.checks ?? []) {
      if (check._zod.def.check === 'overwrite') return PENDING;
      // The JSON Schema has the other kinds.
      if (check._zod.def.check === 'custom') report(await issuesOf(check, parsed));
    }
    return parsed;
  }

  async function parseParts({ _zod: { def } }: Zod, value: object, path: Path, pending: readonly Path[]): Promise<unknown> {
    const inner = def.type === 'catch' ? undefined : def.innerType ?? def.in ?? def.getter?.();
    if (inner) return parse(inner, value, path, pending).then((parsed) => (def.in ? PENDING : parsed));
    if (!['object', 'array', 'record'].includes(def.type) || Array.isArray(value) !== (def.type === 'array')) return PENDING;
    const parts = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
    for (const key of new Set([...Object.keys(def.shape ?? {}), ...Object.keys(value)])) {
      const step = Array.isArray(value) ? Number(key) : key;
      const schema = def.shape && Object.hasOwn(def.shape, key) ? def.shape[key] : def.element ?? def.valueType ?? def.catchall;
      const within = pending.filter(([first]) => first === step).map((each) => each.slice(1));
      const part = schema && await parse(schema, (value as typeof parts)[key], [...path, step], within);
      if (part !== undefined) Object.defineProperty(parts, key, { value: part, enumerable: true, writable: true, configurable: true });
    }
    return watched(parts);
  }

  /** An unknown part may turn out to be null, and so absent. To ask whether it is there is therefore to look at it. */
  function watched(parts: Record<string | symbol, unknown>): object {
    const after = <T>(key: string | symbol, result: T): T => {
      if (parts[key] !== PENDING) return result;
      onLook();
      throw new Error('The value is not known yet.');
    };
    return new Proxy(parts, {
      get: (_, key) => after(key, parts[key]),
      has: (_, key) => after(key, key in parts),
      getOwnPropertyDescriptor: (_, key) => after(key, Reflect.getOwnPropertyDescriptor(parts, key)),
      ownKeys: () => Reflect.ownKeys(parts).map((key) => after(key, key)),
    });
  }

  async function issuesOf({ _zod: check }: Check, value: unknown): Promise<StandardIssue[]> {
    const payload: Payload = { value, issues: [] };
    let certain: number | undefined;
    onLook = (): void => void (certain ??= payload.issues.length);
    try {
      if (check.def.when?.(payload) ?? true) await check.check(payload);
    } catch {
      // If an unknown part is not the cause, it throws again once all is known.
    }
    return payload.issues.slice(0, certain).flatMap((issue) => {
      try {
        const said = issue.message ?? issue.inst?._zod.def.error?.(issue) ?? 'Invalid input';
        return [{ path: issue.path, message: typeof said === 'string' ? said : said.message }];
      } catch {
        return [{ path: issue.path, message: 'Invalid input' }];
      }
    });
  }

  await parse(root as Zod, whole, [], unknown);
  return issues;
}
