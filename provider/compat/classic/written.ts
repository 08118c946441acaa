import { hashOf } from '../../core/json-write';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';

const PARTS = { desired: ['desired'], observation: ['real', 'gone'] };

/** The parts of a configuration in which `ignore_changes` has put values from state. */
export type Ignored = Readonly<Record<keyof typeof PARTS, boolean>>;

/** Notices `ignore_changes`: Terraform validates a configuration just before it plans it, and applies that setting in between. */
export class WrittenConfigurations {
  private readonly digests = new Set<string | undefined>();

  public add(config: Attributes): void {
    for (const names of Object.values(PARTS)) this.digests.add(digestOf(config, names));
  }

  public ignoredIn(config: Attributes): Ignored {
    const isIgnored = (names: string[]): boolean => {
      const digest = digestOf(config, names);
      return this.digests.size > 0 && digest !== undefined && !this.digests.has(digest);
    };
    return { desired: isIgnored(PARTS.desired), observation: isIgnored(PARTS.observation) };
  }
}

function digestOf(config: Attributes, names: string[]): string | undefined {
  const values = ['construct', ...names].map((name) => config[name] ?? null);
  return isKnown(values) ? hashOf(toJson(values)) : undefined;
}
