import type { HandlerSpec } from './command';

/* Rules for option values, which both synth and the provider check. */

export interface NumberRule {
  readonly expectation: string;
  holds(value: number): boolean;
}

/** Node's timers overflow after 24 days. */
const MAX_TIMEOUT_SECONDS = 2_000_000;

export const TIMEOUT_RULE: NumberRule = {
  expectation: `a number of seconds above 0 and up to ${MAX_TIMEOUT_SECONDS}`,
  holds: (value) => value > 0 && value <= MAX_TIMEOUT_SECONDS,
};

export const RETRIES_RULE: NumberRule = {
  expectation: 'a whole number, 0 or more',
  holds: (value) => Number.isInteger(value) && value >= 0,
};

export const EXIT_CODE_RULE: NumberRule = {
  expectation: 'an exit code from 1 to 255',
  holds: (value) => Number.isInteger(value) && value >= 1 && value <= 255,
};

/** The variables that we set for each run of a command, or for a request to the classic wiring's helper. Users cannot set them. */
export const CONTRACT_VARIABLE = /^STATEFUL_(EVENT|ID|IDEMPOTENCY_KEY|CONTEXT|OUTPUT|JOB.*)$/;

/** Why a command cannot be given a variable of this name, or `undefined` if it can. */
export function variableNameFault(name: string): string | undefined {
  if (name === '' || /[=\0]/.test(name)) return `has the key ${JSON.stringify(name)}, but a variable's name cannot be empty or hold "="`;
  if (CONTRACT_VARIABLE.test(name)) return `has the key ${name}, which the provider sets for each command; choose another name`;
  return undefined;
}

export const PORT_RULE: NumberRule = {
  expectation: 'a port from 1 to 65535',
  holds: (value) => Number.isInteger(value) && value >= 1 && value <= 65535,
};

/** OpenSSH can pass a host or user to a shell, through the user's own configuration. */
export function sshNameFault(name: string): string | undefined {
  return /^[\w:][\w.:@%+-]*$/.test(name) ? undefined : 'may hold only letters, digits and . : @ % + _ -, and cannot start with . @ % + -';
}

export function isKnownHostsText(value: string): boolean {
  return /\s(ssh-|ecdsa-|sk-)\S+\s+AAAA/.test(value);
}

export const HANDLER_OVER_SSH = 'cannot be used with a module, worker or OpenAPI handler, which run on this machine. Use commands';

export function isHandlerOverSsh({ handler, ssh }: { handler?: HandlerSpec; ssh?: unknown }): boolean {
  return handler !== undefined && handler.protocol !== 'universe' && Boolean(handler.ssh ?? ssh);
}
