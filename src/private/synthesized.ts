/** An object within a stack's synthesized JSON. */
export type Block = Record<string, unknown>;

export function isBlock(value: unknown): value is Block {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The objects at a path, in which `*` stands for every key or index. */
export function blocksAt(value: unknown, ...path: string[]): Block[] {
  if (path.length === 0) return isBlock(value) ? [value] : [];
  if (typeof value !== 'object' || value === null) return [];
  const [step, ...rest] = path;
  return (step === '*' ? Object.values(value) : [(value as Block)[step]]).flatMap((child) => blocksAt(child, ...rest));
}
