import { hasBaseline, isBaseline, Ownership, withBaseline } from './baseline';
import { Difference, outsideLists, overlap } from './compare';
import { changedPaths } from '../decide';
import { factsOf } from '../handler-facts';
import {
  digestMark, forEveryItem, isValueRewrite, keptAt, lacksDigests, Learned, learnedFrom, Lesson, lessonsOf, Mark, marksAt, wasRead,
} from './learned';
import { Lifecycle } from '../lifecycle';
import { Match, match, Tolerance } from './match';
import { normalize } from '../optional-methods';
import { ObjectRecord } from '../record';
import { explain, isEmpty, Rewrite, REWRITES } from './rewrites';
import { keepsUnset, removable } from './unset';
import { dict, isJsonObject, Json, Path } from '../../core/json';
import { isListed, selectPaths, valueAt } from '../../core/paths';
import { HandlerFacts } from '../../handlers/facts';
import { Settings } from '../../settings/settings';

/** What a schema says about the comparison of one part of a value. */
export interface Declared {
  readonly rewrites: readonly Rewrite[];
  /** No rewrite may be learned for this part. */
  readonly isExact?: boolean;
  readonly isNullable?: boolean;
  readonly default?: Json;
}

export interface DriftRules {
  readonly settings: Pick<Settings, 'ignore_drift' | 'replace_on' | 'handler'>;
  /** Only a typed resource has a schema. */
  declaredAt?(path: Path): Declared;
  readonly ownership?: Ownership;
  /** The part of a value that is compared. Default: all of it. */
  comparable?(value: Json): Json;
}

/** The event that the provider ran just before a read. */
export type Write = 'create' | 'update';

export interface Finding {
  readonly drift: readonly Difference[];
  readonly learned?: Learned;
  /** What read gave. For a typed resource, lists are put in the applied value's order, because their items can hold outputs. */
  readonly real: Json;
}

/**
 * Tells drift from rewrites, the harmless changes that a server makes to what it is sent. A difference is a rewrite if the schema
 * declares it, if the handler's `normalize` removes it, or if the read just after our own create or update gave that very value.
 */
export class DriftDetector {
  public readonly facts: HandlerFacts;

  public constructor(public readonly rules: DriftRules, private readonly lifecycle: Lifecycle) {
    this.facts = factsOf(rules.settings);
  }

  /** Compares the real value with the applied one. After a write it learns all rewrites afresh, so that no stale one can hide drift. */
  public async inspect(object: Pick<ObjectRecord, 'applied' | 'learned'>, real: Json, after?: Write): Promise<Finding> {
    const applied = this.comparable(object.applied);
    let learned = after ? undefined : object.learned;
    let found = match(applied, real, this.tolerance(learned));
    const canonical = found.differences.length > 0 ? await this.canonical(applied, real) : undefined;
    if (after && found.differences.length > 0) {
      const pairs = [[applied, real], ...canonical ? [canonical] : []];
      learned = learnedFrom(pairs.flatMap(([sent, read]) => this.lessonsIn(match(sent, read, this.lenient()))));
      if (learned) found = match(applied, real, this.tolerance(learned));
    }
    const normalized = canonical && match(...canonical, this.tolerance(learned));
    const drift = normalized ? confirmed(found.differences, normalized.differences) : found.differences;
    if (after) {
      const carried = this.carried(object, real, drift);
      if (carried.length > 0) learned = learnedFrom([...lessonsOf(learned), ...carried]);
    } else if (lacksDigests(learned)) {
      const exact = [found, ...normalized ? [normalized] : []].flatMap((it) => this.lessonsIn({ ...it, differences: [] }));
      const others = lessonsOf(learned).filter(({ mark }) => !isValueRewrite(mark));
      learned = keptAt(drift.map(({ path }) => outsideLists(path)), learned, learnedFrom([...others, ...exact]));
    }
    const isReordered = canonical && drift.length === 0;
    return { drift, learned, real: this.shown(real, isReordered ? match(applied, real, this.lenient()) : found) };
  }

  /** Adds the drift of the values that the object owns without setting them. After a write, they are its new baseline. */
  public async inspectUnset(object: ObjectRecord, finding: Finding, after?: Write): Promise<Finding> {
    const { ownership, settings: { ignore_drift: ignored = [] } } = this.rules;
    const { applied, isInferred, withheld } = object;
    const { real, learned } = finding;
    // Terraform's SDKv2 stores an empty value for an argument that was never sent.
    const drift = isInferred ? finding.drift.filter((it) => it.real !== null || !isEmpty(it.desired)) : finding.drift;
    if (!ownership?.outline || keepsUnset(object) || object.origin === 'imported') return { ...finding, drift };
    const values = ownership.unsetIn(applied, real).filter(({ path }) => !withheld?.writeOnly?.includes(String(path[0])));
    if (after || !hasBaseline(object, ownership)) return { real, drift, learned: withBaseline({ applied, learned }, ownership, values) };

    const skipped = ignored.flatMap((text) => selectPaths(real, text));
    const changed = values.filter(({ path, owned }) => !isBaseline(learned, path, owned) && !skipped.some((it) => overlap(it, path)));
    const canonical = changed.length > 0 && this.lifecycle.can('normalize') ? await normalize(this.lifecycle, real) : real;
    const added = changed.filter(({ path }) => valueAt(canonical, outsideLists(path)) !== null);
    return { ...finding, drift: [...drift, ...added.map(({ path, real: value }) => ({ path, real: value, desired: null }))] };
  }

  public comparable(value: Json): Json {
    return this.rules.comparable?.(value) ?? value;
  }

  /** Both values as `normalize` gives them, if the handler has it. */
  public async canonical(left: Json, right: Json): Promise<[Json, Json] | undefined> {
    return this.lifecycle.can('normalize') ? [await normalize(this.lifecycle, left), await normalize(this.lifecycle, right)] : undefined;
  }

  /** Whether an update may repair a difference at this path. */
  public isRepairable(path: Path, learned: Learned | undefined): boolean {
    return this.updateTakes(path) && !marksAt(learned, outsideLists(path))('fixed');
  }

  public updateTakes([name]: Path): boolean {
    return this.facts.updatable?.includes(String(name)) ?? true;
  }

  /** Whether an edit at this path replaces the object. */
  public replaces(path: Path): boolean {
    return isListed(this.rules.settings.replace_on, path);
  }

  /** The keys that an update removes. */
  public removedKeys(object: ObjectRecord, desired: Json): Path[] {
    const applied = removable(object, this.rules.declaredAt !== undefined);
    if (applied === undefined) return [];
    return changedPaths(applied, desired).filter((path) => {
      const parent = valueAt(desired, path.slice(0, -1));
      return path.length > 0 && isJsonObject(parent) && !Object.hasOwn(parent, path[path.length - 1]) && valueAt(applied, path) !== null;
    });
  }

  public tolerance(learned: Learned | undefined): Tolerance {
    // Long lists ask about one path many times in a row.
    let last: { path: Path; kinds: readonly Rewrite[]; has: (mark: Mark) => boolean } | undefined;
    const learnedAt = (path: Path): NonNullable<typeof last> => {
      if (last?.path === path) return last;
      const has = marksAt(learned, path);
      return last = { path, has, kinds: learned ? this.learnableAt(path).filter(has) : [] };
    };
    return {
      ignored: this.rules.settings.ignore_drift,
      known: (path) => (learnedAt(path).kinds.includes('order') ? [...this.declaredAt(path), 'order'] : this.declaredAt(path)),
      exactly: learned && ((path, sent, read): Rewrite[] | undefined => {
        const { kinds, has } = learnedAt(path);
        const found = kinds.length > 0 ? explain(sent, read, [...this.declaredAt(path), ...kinds]) : undefined;
        return found && wasRead(has, sent, read) ? found : undefined;
      }),
    };
  }

  /** Tolerates every rewrite that could be learned. */
  public lenient(): Tolerance {
    return { ...this.tolerance(undefined), possible: (path) => this.learnableAt(path) };
  }

  public learnableAt(path: Path): readonly Rewrite[] {
    return this.rules.declaredAt?.(path).isExact ? [] : REWRITES;
  }

  private lessonsIn({ rewrites, differences }: Match): Lesson[] {
    // In a list that really differs, the items at one place may not be the same item.
    const doubtful = new Set(differences.map(({ path }) => JSON.stringify(outsideLists(path))));
    return rewrites.flatMap(({ path, rewrite, desired, real }): Lesson[] => {
      const isGuess = (rewrite === 'mask' || rewrite === 'empty') && doubtful.has(JSON.stringify(outsideLists(path)));
      if (isGuess || this.declaredAt(path).includes(rewrite)) return [];
      if (rewrite !== 'order') return [rewrite, digestMark('read', desired, real)].map((mark) => ({ path: forEveryItem(path), mark }));
      return [{ path, mark: rewrite }, { path: forEveryItem(path), mark: digestMark('list', withKeysOf([desired])(real)) }];
    });
  }

  /** The lessons that outlast a write. */
  private carried({ applied, learned }: Pick<ObjectRecord, 'applied' | 'learned'>, real: Json, drift: readonly Difference[]): Lesson[] {
    const shown = (this.rules.settings.ignore_drift ?? []).flatMap((text) => selectPaths(applied, text))
      .filter((path) => valueAt(real, path) !== null);
    const lasts = ({ path, mark }: Lesson): boolean =>
      mark === 'shown' || mark === 'unsent' || (mark === 'fixed' && drift.some((it) => overlap(it.path, path as Path)));
    return [...lessonsOf(learned).filter(lasts), ...shown.map((path): Lesson => ({ path: forEveryItem(path), mark: 'shown' }))];
  }

  private declaredAt(path: Path): readonly Rewrite[] {
    return this.rules.declaredAt?.(path).rewrites ?? [];
  }

  private shown(real: Json, { arranged }: Match): Json {
    return this.rules.declaredAt ? arranged : real;
  }
}

/**
 * The `raw` differences that remain after `normalize`. If the canonical forms differ at a path where the raw values do not, the two
 * cannot be matched up, so all raw differences count.
 */
export function confirmed(raw: readonly Difference[], canonical: readonly Difference[]): readonly Difference[] {
  const concerns = (left: Difference, right: Difference): boolean => overlap(outsideLists(left.path), outsideLists(right.path));
  const isTraced = canonical.every((one) => raw.some((other) => concerns(one, other)));
  return isTraced ? raw.filter((one) => canonical.some((other) => concerns(one, other))) : raw;
}

/** Gives a function that removes from a real value the keys that the server has added, which are those that none of `sent` has. */
function withKeysOf(sent: readonly Json[]): (real: Json) => Json {
  const [objects, items] = [sent.filter(isJsonObject), sent.flatMap((value) => (Array.isArray(value) ? value : []))];
  const forItem = items.length > 0 ? withKeysOf(items) : undefined;
  const values = new Map<string, Json[]>();
  for (const [key, value] of objects.flatMap((it) => Object.entries(it))) values.set(key, values.get(key) ?? []).get(key)?.push(value);
  const forKey = new Map([...values].map(([key, all]) => [key, withKeysOf(all)]));
  return (real) => {
    if (Array.isArray(real)) return forItem ? real.map(forItem) : real;
    if (!isJsonObject(real)) return real;
    return dict(Object.keys(real).filter((key) => forKey.has(key)).map((key) => [key, forKey.get(key)?.(real[key]) ?? null]));
  };
}
