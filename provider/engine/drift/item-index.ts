import { isJsonObject, Json } from '../../core/json';
import { writeJson } from '../../core/json-write';

/** A string, number or boolean within an item. `place` stands for its path, and `key` for its path together with its value. */
export interface Leaf {
  readonly place: string;
  readonly key: string;
  /** For `holding`: a leaf with one of these keys will do as well. */
  readonly otherKeys?: readonly string[];
}

/** Some of the items, by their positions, in ascending order. */
type Group = readonly number[];

const NONE: Group = [];

/**
 * Finds the few items of a real list or set that can match a desired one, so that not every pair has to be compared.
 * A real item has keys of the server's own, so its whole text is no use for that.
 */
export class ItemIndex {
  private readonly all: Group;
  private readonly divisions = new Map<Group, Map<string, number[]>>();

  public constructor(private readonly leaves: readonly Leaf[][]) {
    this.all = [...leaves.keys()];
  }

  public isInEveryItem(place: string): boolean {
    return this.divided(this.all).get(place)?.length === this.all.length;
  }

  /** A group that includes every item that has all these leaves. */
  public holding(wanted: readonly Leaf[], group = this.all): Group {
    if (group.length <= 1) return group;
    const parts = this.divided(group);
    const sizeOf = (groups: readonly Group[]): number => groups.reduce((sum, { length }) => sum + length, 0);
    const smallest = wanted.map(({ key, otherKeys = [] }) => [key, ...otherKeys].map((name) => parts.get(name) ?? NONE))
      .reduce((best, next) => (sizeOf(next) < sizeOf(best) ? next : best), [group]);
    if (smallest[0] === group) return group;
    const found = smallest.map((part) => this.holding(wanted, part)).filter(({ length }) => length > 0);
    return found.length === 1 ? found[0] : [...new Set(found.flat())].sort((left, right) => left - right);
  }

  /** As `holding`, but an item may also have nothing in the place of a leaf. */
  public compatible(wanted: readonly Leaf[], group = this.all): Group {
    if (group.length <= 1 || wanted.length === 0) return group;
    const parts = this.divided(group);
    const excluded = ({ place, key }: Leaf): number => (parts.get(place) ?? NONE).length - (parts.get(key) ?? NONE).length;
    const best = wanted.reduce((most, leaf) => (excluded(leaf) > excluded(most) ? leaf : most));
    if (excluded(best) === 0) return group;
    const lacking = `without ${best.place}`;
    if (!parts.has(lacking)) parts.set(lacking, group.filter((at) => !this.leaves[at].some(({ place }) => place === best.place)));
    return [best.key, lacking].flatMap((name) => this.compatible(wanted, parts.get(name) ?? NONE)).sort((left, right) => left - right);
  }

  /** The members of a group that have each place, and those that have each key. */
  private divided(group: Group): Map<string, number[]> {
    const known = this.divisions.get(group);
    if (known) return known;
    const parts = new Map<string, number[]>();
    const add = (name: string, at: number): void => {
      const part = parts.get(name);
      if (!part) parts.set(name, [at]);
      else if (part.at(-1) !== at) part.push(at);
    };
    for (const at of group) this.leaves[at].forEach(({ place, key }) => [place, key].forEach((name) => add(name, at)));
    this.divisions.set(group, parts);
    return parts;
  }
}

/** The leaves of an item, compared exactly. With `isUnordered`, its lists may be in any order. The keys in `ignored` are left out. */
export function exactLeaves(item: Json, isUnordered = false, ignored: readonly string[] = [], place = ''): Leaf[] {
  const within = (part: Json, step: string): Leaf[] => exactLeaves(part, isUnordered, ignored, place + step);
  if (Array.isArray(item)) return item.flatMap((part, index) => within(part, `[${isUnordered ? '' : index}]`));
  if (!isJsonObject(item)) return item === null ? [] : [{ place, key: `${place}=${writeJson(item)}` }];
  return Object.keys(item).filter((key) => !ignored.includes(key)).flatMap((key) => within(item[key], JSON.stringify(key)));
}
