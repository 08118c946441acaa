import { Difference } from './compare';
import { changedPaths } from './decide';
import { learnedAt, learnedFrom, Lesson } from './learned';
import { Lifecycle } from './lifecycle';
import { Match, match, Tolerance } from './match';
import { normalize } from './optional-methods';
import { ObjectRecord } from './record';
import { explain, Learned, Rewrite, REWRITES } from './rewrites';
import { parametersIn } from '../core/http';
import { isJsonObject, Json, Path } from '../core/json';
import { matchesPath, valueAt } from '../core/paths';
import { Settings } from '../core/settings';

/** What a schema says about the comparison of one part of a value. */
export interface Declared {
  readonly rewrites: readonly Rewrite[];
  /** No rewrite may be learned for this part. */
  readonly isExact?: boolean;
  readonly isNullable?: boolean;
}

export interface DriftRules {
  readonly settings: Pick<Settings, 'ignore_drift' | 'replace_on' | 'handler'>;
  /** Only a typed resource has a schema. */
  declaredAt?(path: Path): Declared;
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
 * declares it, if the handler's `normalize` removes it, or if the read just after our own create or update showed it.
 */
export class DriftDetector {
  public constructor(public readonly rules: DriftRules, private readonly lifecycle: Lifecycle) {}

  /** Compares the real value with the applied one. After a write it learns all rewrites afresh, so that no stale one can hide drift. */
  public async inspect(object: Pick<ObjectRecord, 'applied' | 'learned'>, real: Json, after?: Write): Promise<Finding> {
    const applied = this.rules.comparable?.(object.applied) ?? object.applied;
    const compare = (learned?: Learned): Match => match(applied, real, this.tolerance(learned));
    let learned = after ? undefined : object.learned;
    let found = compare(learned);
    if (found.differences.length === 0) return { drift: [], learned, real: this.shown(real, found) };

    const canonical = await this.canonical(applied, real);
    const [sent, read] = canonical ?? [applied, real];
    const lessons = after ? this.lessonsIn(sent, read) : [];
    if (lessons.length > 0) {
      learned = learnedFrom(lessons);
      found = compare(learned);
    }
    const drift = canonical ? confirmed(found.differences, match(sent, read, this.tolerance(learned)).differences) : found.differences;
    if (after === 'update') {
      const unchanged = drift.map(({ path }) => outsideLists(path)).filter((path) => this.replaces(path));
      learned = learnedFrom([...lessons, ...unchanged.map((path): Lesson => ({ path, rewrite: 'fixed' }))]);
    }
    const isReordered = canonical && drift.length === 0;
    return { drift, learned, real: this.shown(real, isReordered ? match(applied, real, this.lenient()) : found) };
  }

  /** Both values as `normalize` gives them, if the handler has it. */
  public async canonical(left: Json, right: Json): Promise<[Json, Json] | undefined> {
    return this.lifecycle.can('normalize') ? [await normalize(this.lifecycle, left), await normalize(this.lifecycle, right)] : undefined;
  }

  /** Whether an update is worth running for this difference: it may repair it, or its read may show that it is a rewrite. */
  public isWorthUpdate({ path, desired, real }: Difference, learned: Learned | undefined): boolean {
    if (learnedAt(learned, outsideLists(path)).includes('fixed')) return false;
    return this.updateTakes(path) || explain(desired, real, this.learnableAt(path)) !== undefined;
  }

  /** Only a REST API says which properties its update takes. */
  public updateTakes([name]: Path): boolean {
    const update = this.rules.settings.handler?.http?.update;
    return !update?.fields || [...update.fields, ...parametersIn(update.path)].includes(String(name));
  }

  /** Whether an edit at this path replaces the object. */
  public replaces(path: Path): boolean {
    return isListed(this.rules.settings.replace_on, path);
  }

  /** The keys that an update removes. There are none for an imported object, whose applied value came from read and not from the user. */
  public removedKeys({ applied, origin }: ObjectRecord, desired: Json): Path[] {
    if (origin === 'imported') return [];
    return changedPaths(applied, desired).filter((path) => {
      const parent = valueAt(desired, path.slice(0, -1));
      return path.length > 0 && isJsonObject(parent) && !Object.hasOwn(parent, path[path.length - 1]) && valueAt(applied, path) !== null;
    });
  }

  /** Those of the removed keys that read still gives with their old values. */
  public stillThere(removed: readonly Path[], before: ObjectRecord, desired: Json, real: Json): Path[] {
    if (removed.length === 0) return [];
    const { arranged } = match(desired, real, this.lenient());
    // A mask says nothing of the value behind it.
    const tolerance = { known: (path: Path) => this.tolerance(before.learned).known(path).filter((name) => name !== 'mask') };
    return removed.filter((path) => !isListed(this.rules.settings.ignore_drift, path)
      && match(valueAt(before.applied, path), valueAt(arranged, path), tolerance, path).differences.length === 0);
  }

  public tolerance(learned: Learned | undefined): Tolerance {
    return {
      ignored: this.rules.settings.ignore_drift,
      known: (path) => {
        const lessons = learnedAt(learned, path);
        return [...this.declaredAt(path), ...this.learnableAt(path).filter((name) => lessons.includes(name))];
      },
    };
  }

  /** Tolerates every rewrite that could be learned. */
  public lenient(): Tolerance {
    return { ...this.tolerance(undefined), possible: (path) => this.learnableAt(path) };
  }

  private lessonsIn(sent: Json, read: Json): Lesson[] {
    const { rewrites, differences } = match(sent, read, this.lenient());
    // In a list that really differs, the items at one place may not be the same item.
    const doubtful = differences.map(({ path }) => outsideLists(path));
    return rewrites.filter(({ path, rewrite }) => !this.declaredAt(path).includes(rewrite)
      && !(rewrite === 'mask' && doubtful.some((list) => overlap(list, path))));
  }

  private declaredAt(path: Path): readonly Rewrite[] {
    return this.rules.declaredAt?.(path).rewrites ?? [];
  }

  private learnableAt(path: Path): readonly Rewrite[] {
    return this.rules.declaredAt?.(path).isExact ? [] : REWRITES;
  }

  private shown(real: Json, { arranged }: Match): Json {
    return this.rules.declaredAt ? arranged : real;
  }
}

/**
 * The `raw` differences that remain after `normalize`. If the canonical forms differ at a path where the raw values do not, the two
 * cannot be matched up, so all raw differences count.
 */
function confirmed(raw: readonly Difference[], canonical: readonly Difference[]): readonly Difference[] {
  const concerns = (left: Difference, right: Difference): boolean => overlap(outsideLists(left.path), outsideLists(right.path));
  const isTraced = canonical.every((one) => raw.some((other) => concerns(one, other)));
  return isTraced ? raw.filter((one) => canonical.some((other) => concerns(one, other))) : raw;
}

/** The start of a path, up to its first list. */
export function outsideLists(path: Path): Path {
  const index = path.findIndex((step) => typeof step === 'number');
  return index < 0 ? path : path.slice(0, index);
}

/** Whether one path is the start of the other. */
export function overlap(left: Path, right: Path): boolean {
  return left.every((step, index) => index >= right.length || step === right[index]);
}

function isListed(texts: readonly string[] = [], path: Path): boolean {
  return texts.some((text) => path.some((_, index) => matchesPath(text, path.slice(0, index + 1))));
}
