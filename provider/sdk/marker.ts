/** A global symbol, so that the author's bundle and the runtime get the same one. */
const KIND = Symbol.for('cdktf-stateful.definition');

export type DefinitionKind = 'provider' | 'resource' | 'dataSource' | 'ephemeralResource' | 'action' | 'function';

/** Returns a copy that is marked with the kind of thing it defines. The mark survives `{ ...definition }`. */
export function mark<T extends object>(definition: T, kind: DefinitionKind): T {
  return { ...definition, [KIND]: kind };
}

export function isDefinition(value: unknown, kind: DefinitionKind): boolean {
  return typeof value === 'object' && value !== null && (value as Record<symbol, unknown>)[KIND] === kind;
}
