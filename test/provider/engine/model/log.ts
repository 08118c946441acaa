const IS_ONE_HISTORY = Boolean(process.env.MODEL_SEED);

/** The engine has broken a rule. The message starts with the rule. */
export class Violation extends Error {}

export function demand(holds: unknown, rule: string, detail: () => string): asserts holds {
  if (!holds) throw new Violation(`${rule}: ${detail()}`);
}

/** What has happened in one history. */
export class Log {
  public readonly lines: string[] = [];

  /** `counts` is shared by many histories, and shows which kinds of event they reach. */
  public constructor(private readonly counts: Map<string, number>) {}

  public count(kind: string): void {
    this.counts.set(kind, (this.counts.get(kind) ?? 0) + 1);
  }

  public step(kind: string, detail: string): void {
    this.count(kind);
    this.lines.push(`${kind}: ${detail}`);
  }

  /** Something that happens within a step. */
  public event(kind: string, detail: string): void {
    this.count(kind);
    this.lines.push(`    ${kind}: ${detail}`);
  }

  /** A detail that is shown only when one history is run. */
  public trace(text: string): void {
    if (IS_ONE_HISTORY) this.lines.push(`        ${text.replace(/\s*\n\s*/g, ' ')}`);
  }
}
