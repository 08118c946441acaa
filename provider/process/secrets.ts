import { createReadStream } from 'node:fs';
import { dict } from '../core/json';
import { formatBytes } from '../core/limits';
import { messageOf, Text } from '../core/diagnostic';
import { orElse } from '../core/or-else';
import { decodeText } from '../core/text';
import { Command, SecretSource } from './command';
import { execute } from './execute';
import { cancelled, codeOf, ProcessError } from './process-error';
import { tailOf } from './log-tail';
import { Redactor } from './redactor';

/** Linux refuses a longer variable. */
const MAX_SECRET_BYTES = 128 * 1024;
const MAX_LOG_BYTES = 1024 * 1024;

/**
 * Looks up each secret and adds its value to the redactor. Throws a `ProcessError` of the kind `secret` or `cancelled`. Secrets come from
 * many options, such as `secrets`, `bearerToken` and `ssh.password`, so an error's advice names none of them.
 */
export async function resolveSecrets(
  secrets: Record<string, SecretSource>,
  redactor: Redactor,
  signal: AbortSignal,
): Promise<Record<string, string>> {
  const values = dict<string>();
  // One at a time: a password manager may ask to be unlocked.
  for (const [name, source] of Object.entries(secrets)) {
    values[name] = await resolve(name, source, redactor, signal);
    redactor.add(values[name], name);
  }
  return values;
}

async function resolve(name: string, source: SecretSource, redactor: Redactor, signal: AbortSignal): Promise<string> {
  switch (source.kind) {
    case 'value': return source.value;
    case 'environment': return fromEnvironment(name, source.name);
    case 'file': return fromFile(name, source.path, signal);
    case 'command': return fromCommand(name, source.command, redactor, signal);
  }
}

function fromEnvironment(name: string, variable: string): string {
  const value = process.env[variable];
  if (typeof value === 'string' && value !== '') return value;
  throw unavailable(name, `the environment variable ${variable} is ${value === '' ? 'empty' : 'not set'}`,
    `Export ${variable}, or read the secret from another variable.`);
}

async function fromFile(name: string, path: string, signal: AbortSignal): Promise<string> {
  const subject = `the file "${path}"`;
  const fix = 'Put the secret in that file, or correct its path.';
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: MAX_SECRET_BYTES, signal })) chunks.push(chunk);
  } catch (error) {
    if (signal.aborted) throw cancelled(false);
    throw unavailable(name, `${subject} ${codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${codeOf(error)})`}`, fix);
  }
  return toValue(name, Buffer.concat(chunks), subject, fix);
}

async function fromCommand(name: string, command: Command, redactor: Redactor, signal: AbortSignal): Promise<string> {
  // The log is held back whole, because what must be hidden in it is known only at the end.
  const log: Buffer[] = [];
  let logBytes = 0;
  const { failure, stdout } = await execute(command, {
    input: '',
    variables: await resolveSecrets(command.secrets, redactor, signal),
    stderr: (chunk) => {
      logBytes += chunk.length;
      if (logBytes <= MAX_LOG_BYTES) log.push(chunk);
    },
    maxBytes: MAX_SECRET_BYTES,
    resolveSecrets: (secrets, until) => resolveSecrets(secrets, redactor, until),
    redactor,
    signal,
  });
  if (!failure) {
    return toValue(name, stdout, 'the output of its command', 'Make that command print the secret to standard output.');
  }
  if (failure.kind === 'cancelled') throw cancelled(false);

  redactor.add(orElse(stdout.toString(), () => decodeText(stdout)).trim());
  const complete = failure.kind !== 'overflow' && logBytes <= MAX_LOG_BYTES;
  const logTail = complete ? tailOf(redactor.text(Buffer.concat(log).toString())) : '';
  const fix = failure.kind === 'exit' ? 'Fix the command that prints the secret.' : failure.fix;
  throw unavailable(name, `its command ${failure.message}`, fix, logTail);
}

function toValue(name: string, bytes: Buffer, subject: string, fix: string): string {
  if (bytes.length > MAX_SECRET_BYTES) {
    throw unavailable(name, `${subject} is larger than the limit of ${formatBytes(MAX_SECRET_BYTES)}`, fix);
  }
  let value: string;
  try {
    value = decodeText(bytes).replace(/\r?\n$/, '');
  } catch (error) {
    throw unavailable(name, `in ${subject}, ${messageOf(error)}`, fix);
  }
  if (value === '') throw unavailable(name, `${subject} is empty`, fix);
  return value;
}

function unavailable(name: string, cause: string, fix: Text, logTail?: string): ProcessError {
  return new ProcessError('secret', `could not get the secret ${name}: ${cause}`, fix, { logTail });
}
