import { Json, isJsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';

/** A string, number or boolean within an element. `place` is its path, and `key` is its path together with its value. */
interface Leaf {
  readonly place: string;
  readonly key: string;
}

export interface IndexOptions {
  /** Keys whose values are not compared, at any depth. */
  readonly ignored?: ReadonlySet<string>;
  /** Lists within an element may be in any order. */
  readonly unordered?: boolean;
}

/** Some of the elements, by their positions. The ways to divide them are worked out when they are first needed. */
interface Group {
  readonly members: number[];
  byLeaf?: Map<string, Group>;
  /** How many members have a leaf at each place. */
  filled?: Map<string, number>;
  lacking?: Map<string, Group>;
}

const NONE: Group = { members: [] };

/**
 * Finds the few elements of a real set that can match a desired one, so that not every pair has to be compared.
 * A real element has keys of the server's own, so its whole text is no use for that.
 */
export class SetIndex {
  private readonly leaves: Leaf[][];
  private readonly all: Group;

  public constructor(elements: readonly Json[], private readonly options: IndexOptions = {}) {
    this.leaves = elements.map((element) => this.leavesOf(element));
    this.all = { members: [...elements.keys()] };
  }

  /** Positions in ascending order, among which is every element that has all the values of `desired`. */
  public holding(desired: Json): readonly number[] {
    const wanted = this.leavesOf(desired);
    let group = this.all;
    while (group.members.length > 1) {
      const { byLeaf } = this.divided(group);
      const smallest = wanted.map(({ key }) => byLeaf.get(key) ?? NONE)
        .reduce((best, next) => (next.members.length < best.members.length ? next : best), group);
      if (smallest === group) break;
      group = smallest;
    }
    return group.members;
  }

  /** As `holding`, but an element may also lack any of the values. */
  public compatible(desired: Json): number[] {
    const wanted = this.leavesOf(desired);
    const search = (group: Group): number[] => {
      const size = group.members.length;
      if (size <= 1) return group.members;
      const { byLeaf, filled } = this.divided(group);
      const excluded = ({ place, key }: Leaf): number => (filled.get(place) ?? 0) - (byLeaf.get(key)?.members.length ?? 0);
      const best = wanted.reduce((most, leaf) => (excluded(leaf) > excluded(most) ? leaf : most), wanted[0]);
      if (!best || excluded(best) === 0) return group.members;
      return [...search(byLeaf.get(best.key) ?? NONE), ...search(this.lacking(group, best.place))];
    };
    return [...search(this.all)].sort((left, right) => left - right);
  }

  private divided(group: Group): Required<Pick<Group, 'byLeaf' | 'filled'>> {
    if (group.byLeaf && group.filled) return { byLeaf: group.byLeaf, filled: group.filled };
    const [byLeaf, filled] = [new Map<string, Group>(), new Map<string, number>()];
    for (const member of group.members) {
      for (const { place, key } of this.leaves[member]) {
        const part = byLeaf.get(key) ?? { members: [] };
        if (part.members.at(-1) !== member) part.members.push(member);
        byLeaf.set(key, part);
        filled.set(place, (filled.get(place) ?? 0) + 1);
      }
    }
    return Object.assign(group, { byLeaf, filled });
  }

  private lacking(group: Group, place: string): Group {
    group.lacking ??= new Map();
    const found = group.lacking.get(place)
      ?? { members: group.members.filter((member) => !this.leaves[member].some((leaf) => leaf.place === place)) };
    group.lacking.set(place, found);
    return found;
  }

  private leavesOf(value: Json, place = ''): Leaf[] {
    const { ignored, unordered } = this.options;
    if (Array.isArray(value)) return value.flatMap((item, index) => this.leavesOf(item, `${place}[${unordered ? '' : index}]`));
    if (!isJsonObject(value)) return value === null ? [] : [{ place, key: `${place}=${writeJson(value)}` }];
    return Object.keys(value).filter((key) => !ignored?.has(key)).flatMap((key) => this.leavesOf(value[key], place + JSON.stringify(key)));
  }
}
