import { Member, nameMembers } from './names';
import { INHERITED } from './reserved';
import { snakeCase } from '../../schema/names';
import { Property } from '../../schema/shape';

const KEYWORDS = `and as assert async await break class continue def del elif else except finally for from global if import in is
  lambda nonlocal not or pass raise return try while with yield`.split(/\s+/);

/** Keywords, and the names that generated code needs within a class or a method. */
const RESERVED = [...KEYWORDS, 'self', 'super', 'builtins', 'typing', 'cdktf', 'stateful', 'constructs', 'as_token'];

/** The arguments and members that a resource has already. */
export const PYTHON_INHERITED = [
  'scope', 'to_string', ...INHERITED.map(snakeCase).flatMap((name) => (name.endsWith('_attribute') ? [name, `get_${name}`] : [name])),
];

export function moduleName(name: string): string {
  return KEYWORDS.includes(name) ? `${name}_` : name;
}

export function pythonMembers(properties: readonly Property[], taken: readonly string[] = []): Member[] {
  return nameMembers(properties, [...RESERVED, ...taken], (name) => snakeCase(name).replace(/^_/, 'value_'));
}
