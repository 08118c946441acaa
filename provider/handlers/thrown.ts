import { inspect } from 'node:util';
import { messageOf } from '../core/diagnostic';
import { PROGRAM_ROOT, SOURCE_ROOT } from '../core/entry';
import { Json } from '../core/json';
import { fromPlain, idFromPlain } from '../core/json-plain';

/* Reads what a method that is written in JavaScript has thrown. */

/** The `outputs` of an error. Where they are not JSON, the ID is kept alone. */
export function reportedBy(error: unknown): Json {
  let outputs: unknown;
  try {
    outputs = (error as { outputs?: unknown }).outputs;
    return fromPlain(outputs ?? null);
  } catch {
    return idAsOutputs(outputs);
  }
}

export function idAsOutputs(unusable: unknown): Json {
  const id = idFromPlain(unusable);
  return id === undefined ? null : { id };
}

/** The errors that JavaScript throws for a mistake in the code, and that of a failed assertion. */
const MISTAKES = ['TypeError', 'ReferenceError', 'RangeError', 'SyntaxError', 'URIError', 'EvalError', 'AssertionError'];

/** For an error that a provider's user sees. One that its author threw on purpose has no stack trace. */
export function describeForUser(error: unknown): string {
  return describeError(error, ({ name }) => MISTAKES.includes(name));
}

/** It never throws, though a getter of the error may. */
export function describeError(error: unknown, hasTrace: (error: Error) => boolean = () => true): string {
  try {
    return describeOrThrow(error, hasTrace);
  } catch {
    return 'an error that cannot be shown';
  }
}

/** The message, then the frames in the user's source, then the cause. */
function describeOrThrow(error: unknown, hasTrace: (error: Error) => boolean): string {
  if (!(error instanceof Error)) return typeof error === 'string' ? error : inspect(error);
  const frames = (hasTrace(error) ? error.stack ?? '' : '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/\(?node:/.test(line) && !line.includes(__filename) && !line.includes(PROGRAM_ROOT));
  const cause = error.cause === undefined ? [] : [`Caused by: ${messageOf(error.cause)}`];
  return [error.message, ...frames.map((frame) => frame.replace(SOURCE_ROOT, '')), ...cause].join('\n');
}
