import { dict } from '../core/json';
import { CONTRACT_VARIABLE } from '../settings/options';
import { cannotStart } from './process-error';

/** Commands do not inherit these. A Terraform that a command starts would mistake our plugin handshake for its own. */
const HANDSHAKE =
  /^(TF_PLUGIN_MAGIC_COOKIE|PLUGIN_(PROTOCOL_VERSIONS|(MIN|MAX)_PORT|CLIENT_CERT|UNIX_SOCKET_(DIR|GROUP)|MULTIPLEX_GRPC))$/;

/** The inherited environment with the layers applied to it. A later layer overrides an earlier one. */
export function environmentOf(workingDirectory: string, ...layers: readonly Readonly<Record<string, string>>[]): Record<string, string> {
  const variables = new Map<string, [string, string]>();
  const set = (name: string, value: string): void => {
    variables.set(process.platform === 'win32' ? name.toUpperCase() : name, [name, value]);
  };

  for (const [name, value] of Object.entries(process.env)) {
    if (value !== undefined && !HANDSHAKE.test(name) && !CONTRACT_VARIABLE.test(name)) set(name, value);
  }
  set('PWD', workingDirectory);
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer))) {
    check(name, value);
    set(name, value);
  }
  return dict(variables.values());
}

// Node's own error for a NUL byte quotes the value, which may be a secret.
function check(name: string, value: string): void {
  if (!/^[^=\0]+$/.test(name)) {
    throw cannotStart(`${JSON.stringify(name)} cannot be the name of a variable`, 'Rename it in `environment` or `secrets`.');
  }
  if (value.includes('\0')) {
    throw cannotStart(`the variable ${name} holds a NUL byte`, 'Encode that value of `environment` or `secrets`, for example as base64.');
  }
}
