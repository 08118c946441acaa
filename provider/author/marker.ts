/** It is the same symbol in the author's bundle and in the runtime. */
const KIND = Symbol.for('cdktf-stateful.definition');

export type DefinitionKind = 'provider' | 'resource' | 'dataSource' | 'ephemeralResource' | 'action' | 'function';

/** A copy with a mark that says what it defines. The mark survives `{ ...definition }`. */
export function mark<T extends object>(definition: T, kind: DefinitionKind): T {
  return { ...definition, [KIND]: kind };
}

export function isDefinition(value: unknown, kind: DefinitionKind): boolean {
  return typeof value === 'object' && value !== null && (value as Record<symbol, unknown>)[KIND] === kind;
}
