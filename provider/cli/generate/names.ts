import { RESERVED } from './reserved';
import { snakeCase } from '../../schema/names';
import { Property } from '../../schema/shape';

/** Camel case as jsii checks it, where a capital needs a small letter or the end after it: `ip_v4` gives `ipv4`. */
export function camelCase(name: string): string {
  const camel = snakeCase(name).replace(/^_/, 'value_')
    .replace(/_([a-z])(?=[a-z]|$)/g, (_, letter: string) => letter.toUpperCase())
    .replace(/_/g, '');
  // jsii refuses what looks like a Java getter.
  return camel.replace(/^get(?=[A-Z])/, 'valueGet');
}

/** Never starts with two capitals, because jsii takes `IPhone` for an interface with behaviour. */
export function pascalCase(name: string): string {
  return camelCase(name).replace(/^(.)(.?)/, (_, first: string, second: string) => first.toUpperCase() + second.toLowerCase());
}

/** Names that differ in more than case, which some languages and file systems ignore. */
export class Namespace {
  private readonly taken: Set<string>;

  public constructor(taken: readonly string[] = []) {
    this.taken = new Set(taken.map((name) => name.toLowerCase()));
  }

  /** Whether the name was free. */
  public take(name: string): boolean {
    const isFree = !this.taken.has(name.toLowerCase());
    this.taken.add(name.toLowerCase());
    return isFree;
  }

  /** Takes the name, or if it is in use, the name with the first free suffix from 2 upwards. */
  public takeNumbered(name: string): string {
    let free = name;
    for (let number = 2; !this.take(free); number++) free = `${name}${number}`;
    return free;
  }
}

export interface Member {
  readonly member: string;
  readonly property: Property;
}

export function membersOf(properties: readonly Property[], taken: readonly string[]): Member[] {
  return nameMembers(properties, [...RESERVED, ...taken], camelCase);
}

/**
 * Gives each property a member name. Properties whose names `spell` leaves unchanged get theirs first, and then the others in alphabetical
 * order.
 */
export function nameMembers(properties: readonly Property[], taken: readonly string[], spell: (name: string) => string): Member[] {
  const space = new Namespace(taken);
  const names = properties.map(({ name }) => name).sort();
  const members = new Map<string, string>();
  for (const name of [...names.filter((it) => spell(it) === it), ...names]) {
    if (!members.has(name) && space.take(spell(name))) members.set(name, spell(name));
  }
  for (const name of names) {
    if (!members.has(name)) members.set(name, space.takeNumbered(spell(`${spell(name)}_value`)));
  }
  return properties.map((property) => ({ member: members.get(property.name) as string, property }));
}
