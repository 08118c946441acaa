import { format } from 'node:util';
import { RunningCall } from './guard';
import { Secrets } from './secrets';
import { Json, Path } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { orElse } from '../../core/or-else';
import { EVERY, parsePath } from '../../core/paths';
import { Redactor, SHORTEST_HIDDEN } from '../../process/redactor';
import type { Reporter } from '../../sdk/context';
import { Attempt } from '../handler';

/** What a warning needs to know of the block that it is about. */
export interface WarnedBlock {
  /** Where a path in the schema's names is in the configuration. */
  locate(path: Path): Path;
  /** The texts in a method's result that a warning must not show. */
  sensitiveIn(result: Json): readonly string[];
}

/** What one call of a method logs and warns of. */
export class Reporting implements RunningCall {
  /** They wait for the end of the call, because only then are its secrets and its sensitive results known. */
  private held?: { message: string; path?: Path }[] = [];

  public readonly context: Reporter = {
    log: (...values) => this.log(format(...values)),
    warn: (message, path) => {
      if (this.held) this.held.push({ message: format('%s', message), path: stepsOf(path) });
      else this.log(format('Warning: %s', message));
    },
    addSecret: (value) => {
      if (value === undefined || value === null) return;
      if (typeof value !== 'string') throw new TypeError(`addSecret takes a string, and was given a value of type ${typeof value}`);
      this.secrets.add(value, 'a secret that the provider passed to addSecret');
      this.secrets.addTo(this.attempt.redactor);
    },
  };

  /** `shown` holds the warnings that earlier calls have given, so that a retry or a wait does not repeat them. */
  public constructor(
    private readonly attempt: Attempt,
    private readonly secrets: Secrets,
    private readonly shown: Set<string>,
    private readonly block?: WarnedBlock,
  ) {
    secrets.addTo(attempt.redactor);
  }

  public log(text: string): void {
    // Another call may have added a secret since this one began.
    this.secrets.addTo(this.attempt.redactor);
    this.attempt.log(`${this.attempt.redactor.text(text)}\n`);
  }

  public uncaught(text: string): void {
    this.attempt.warn?.('the provider did not catch an error', text);
  }

  /** Shows the warnings. Each has its first line in the summary, because Terraform shows only one of those that share a summary. */
  public end(result: unknown): void {
    const { attempt, block, shown, held = [] } = this;
    this.held = undefined;
    this.secrets.addTo(attempt.redactor);
    if (held.length === 0) return;
    const hidden = new Redactor(attempt.redactor);
    const sensitive = block?.sensitiveIn(orElse<Json>(null, () => fromPlain(result ?? null))) ?? [];
    sensitive.filter((text) => text.length >= SHORTEST_HIDDEN).forEach((text) => hidden.add(text));
    for (const { message, path } of held) {
      const key = JSON.stringify([message, path]);
      if (shown.has(key)) continue;
      shown.add(key);
      const [summary, ...detail] = attempt.hide(hidden.text(attempt.redactor.text(message))).trim().split('\n');
      attempt.warn?.(summary, detail.join('\n').trim(), path && block?.locate(path));
    }
  }
}

/** The steps of a path, up to the first that stands for every item. */
export function stepsOf(path: string | Path | undefined): Path | undefined {
  const steps = typeof path === 'string' ? parsePath(path) ?? [path] : path;
  if (!Array.isArray(steps)) return undefined;
  return (steps.includes(EVERY) ? steps.slice(0, steps.indexOf(EVERY)) : steps) as Path;
}
