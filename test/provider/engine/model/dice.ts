import { seeded } from '../../../support/random';

/** Every choice in a history. */
export class Dice {
  public readonly below: (limit: number) => number;

  public constructor(seed: number) {
    // Neighbouring seeds would otherwise start with related numbers.
    this.below = seeded((Math.imul(seed, 0x9e3779b1) >>> 2) + 1);
  }

  public oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  public pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  public shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }

  /** Lets other operations overtake this one. One that `mayBeSlow` sometimes takes seconds, on the test's clock. */
  public async dawdle(mayBeSlow = false): Promise<void> {
    if (mayBeSlow && this.oneIn(4)) await new Promise((resolve) => setTimeout(resolve, 4000));
    for (let turns = this.pick([0, 0, 3, 30]); turns > 0; turns--) await Promise.resolve();
  }
}
