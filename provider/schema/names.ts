import { DiagnosticError } from '../core/diagnostic';
import { JsonSchema } from '../settings/types';

/** The attributes that every typed resource has. */
export const OWN_NAMES = ['id', 'memo', 'construct', 'write_only', 'write_only_version'];

/** Those, and Terraform's meta-arguments. */
const RESERVED = [
  'connection', 'count', 'depends_on', 'dynamic', 'for_each', 'lifecycle', 'locals', 'provider', 'provisioner', '_', ...OWN_NAMES,
];

/** `userID` and `user-id` give `user_id`. */
export function snakeCase(name: string): string {
  const words = name.normalize('NFD').replace(/\p{Mark}/gu, '')
    .replace(/([a-z0-9])(?=[A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$2_')
    .toLowerCase().match(/[a-z0-9]+/g) ?? ['property'];
  return words.join('_').replace(/^\d/, '_$&');
}

/** The name that `x-attribute` gives, for each property that has it. */
export function chosenNames(properties: readonly { name: string; shape: { keywords: JsonSchema } }[]): Map<string, string> {
  return new Map(properties.flatMap(({ name, shape: { keywords: { 'x-attribute': chosen } } }) => {
    if (chosen === undefined) return [];
    if (typeof chosen === 'string' && /^[a-z_][a-z\d_]*$/.test(chosen)) return [[name, chosen] as const];
    throw badName(name, chosen, 'A name has only lower-case letters, digits and underscores, and does not start with a digit.');
  }));
}

export function badName(property: string, chosen: unknown, cause: string, advice = 'Choose another.'): DiagnosticError {
  const summary = `The property "${property}" cannot have the attribute name "${String(chosen)}"`;
  return new DiagnosticError(summary, `${cause} ${advice}`);
}

/**
 * The attribute for each property of one object. A name that is taken gets an underscore at its end, until it is free.
 * A property that is in snake case already chooses first, then the others in the order of their names. A `chosen` name is never changed,
 * and never changes another.
 */
export function attributeNames(
  all: readonly string[], isTopLevel: boolean, isBlock = false, chosen: ReadonlyMap<string, string> = new Map(),
): Map<string, string> {
  const taken = new Set(isTopLevel ? RESERVED : isBlock ? ['dynamic'] : []);
  const properties = all.filter((name) => !chosen.has(name));
  const isSnake = (name: string): boolean => snakeCase(name) === name;
  const ordered = [...properties.filter(isSnake), ...properties.filter((name) => !isSnake(name)).sort()];
  const names = new Map(ordered.map((name) => {
    let attribute = snakeCase(name);
    while (taken.has(attribute)) attribute += '_';
    taken.add(attribute);
    return [name, attribute];
  }));
  for (const [name, attribute] of chosen) {
    const owner = [...names].find(([, other]) => other === attribute)?.[0];
    if (owner !== undefined) throw badName(name, attribute, `The property "${owner}" has that name.`);
    if (taken.has(attribute)) throw badName(name, attribute, 'That name is reserved.');
    names.set(name, attribute);
  }
  return names;
}
