import { DiagnosticError } from '../../core/diagnostic';
import { dict } from '../../core/json';
import { isAttributes } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attribute } from '../../protocol/schema';
import { Attributes, Value } from '../../protocol/value';
import { TIMEOUT_RULE } from '../../settings/options';

export const OPERATIONS: readonly string[] = ['create', 'read', 'update', 'delete'];

/** `default` applies to each operation that has no value of its own. */
export const TIMEOUT_NAMES = [...OPERATIONS, 'default'];

const SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600 };

/**
 * Stored in `timeouts.update` after a failed update. Terraform runs an update only if an attribute changes, and a failed update may already
 * have changed the object enough for read to find no difference. This text always differs from the configuration, so the update is planned
 * again. An unknown `id` would have the same effect, but would replace the resources that refer to it.
 */
const FAILED = '(the last update failed)';

export function timeoutsBlock(operations: readonly string[]): Attribute {
  const attributes = dict(operations.map((operation): [string, Attribute] => [
    operation,
    { type: 'string', optional: true, description: `The time allowed for each attempt${purposeOf(operation)}, such as "30s" or "1h30m".` },
  ]));
  return { isBlock: true, optional: true, description: 'How long each operation may take.', type: { nesting: 'single', attributes } };
}

function purposeOf(operation: string): string {
  return operation === 'default' ? '' : ` to ${operation}`;
}

export function timeoutOf(attributes: Attributes, operation: string): number | undefined {
  const text = textOf(attributes, operation);
  const part = /(\d+(?:\.\d+)?)(ms|s|m|h)/g;
  if (typeof text !== 'string' || text.replace(part, '') !== '') return undefined;
  const seconds = [...text.matchAll(part)].reduce((sum, [, count, unit]) => sum + Number(count) * SECONDS[unit], 0);
  return TIMEOUT_RULE.holds(seconds) ? seconds : undefined;
}

export function validateTimeouts(config: Attributes, call: Call, operations: readonly string[] = OPERATIONS): void {
  for (const operation of operations) {
    if (typeof textOf(config, operation) !== 'string' || timeoutOf(config, operation) !== undefined) continue;
    const detail = 'It must be a duration above zero and up to 555h, such as "30s", "10m" or "1h30m".';
    call.fail(new DiagnosticError(`Invalid timeouts.${operation}`, detail, ['timeouts']));
  }
}

export function withFailedUpdate(state: Attributes, names: readonly string[]): Attributes {
  if (!names.includes('update')) return state;
  const timeouts = dict(names.map((name) => [name, name === 'update' ? FAILED : textOf(state, name)]));
  return { ...state, timeouts };
}

export function showsFailedUpdate(state: Attributes): boolean {
  return textOf(state, 'update') === FAILED;
}

function textOf({ timeouts }: Attributes, operation: string): Value {
  return isAttributes(timeouts) ? timeouts[operation] ?? null : null;
}
