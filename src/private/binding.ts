import { describe, Prop } from './prop';
import { refuseIgnored } from './spelling';
import { isToken } from './values';
import { CommandSpec, OptionsSpec, SecretSpec, SshSpec } from '../../provider/settings/command';
import { mapOptions, OptionValue } from '../../provider/settings/option-table';
import { PORT_RULE, sshNameFault, variableNameFault } from '../../provider/settings/options';
import type { Command, CommandOptions } from '../command';
import type { StatefulProvider } from '../provider';
import type { Secret } from '../secret';
import type { SshOptions } from '../ssh';

/* To "bind" a command or an option is to check it against the construct that uses it, and convert it to the provider's format. */

/** The construct that a command is bound to. */
export interface Owner {
  /** Whether its commands run over SSH, so that their paths refer to the other host. */
  readonly isRemote?: boolean;
  /** Throws if the construct's commands cannot use a secret that `holder` keeps in its configuration. */
  checkProviderSecret(prop: Prop, holder: StatefulProvider): void;
}

export function bindCommand(prop: Prop, command: Command | undefined, owner: Owner): CommandSpec | undefined {
  if (command === undefined) return undefined;
  if (typeof command?._bind !== 'function') {
    prop.refuse(`must be a Command, but is ${describe(command)}. Use Command.shell(), Command.exec() or Command.script().`);
  }
  return command._bind(prop, owner);
}

export function bindOptions(prop: Prop, options: CommandOptions, owner: Owner): OptionsSpec {
  const { environment, secrets } = options;
  const both = Object.keys(secrets ?? {}).find((name) => environment && Object.hasOwn(environment, name));
  if (both) prop.at('secrets').refuse(`and environment both set ${both}. Remove one of them.`);
  const isRemote = Boolean(options.ssh || owner.isRemote);
  return mapOptions(({ prop: name, value }) => bindOption(prop.at(name), value, options[name], owner, isRemote)) as OptionsSpec;
}

/** `given` may have any type, since JavaScript callers are not type-checked. Each branch checks it. */
function bindOption(prop: Prop, value: OptionValue, given: unknown, owner: Owner, isRemote: boolean): unknown {
  if (given === undefined) return undefined;
  switch (value.kind) {
    case 'text': return prop.text(given as string);
    case 'texts': return prop.texts(given as string[]);
    case 'flag': return given;
    case 'path': return isRemote ? prop.filledText(given as string) : prop.path(given as string);
    case 'number': return prop.number(given as number, value.rule);
    case 'numbers': return prop.list(given as number[], (at, item) => at.number(item, value.rule));
    case 'environment': return bindEnvironment(prop, given as Record<string, string>);
    case 'secrets':
      return given && bindNamed(prop, given as Record<string, Secret>, variableNameFault, (at, secret) => bindSecret(at, secret, owner));
    case 'ssh': return given && bindSsh(prop, given as SshOptions, owner);
  }
}

function bindSsh(prop: Prop, ssh: SshOptions, owner: Owner): SshSpec {
  refuseIgnored(prop, ssh, 'ssh');
  const name = <T extends string | undefined>(at: Prop, value: T): T => {
    const fault = at.filledText(value) === undefined || isToken(value) ? undefined : sshNameFault(value as string);
    return fault ? at.refuse(`${fault}.`) : value;
  };
  const { host, port, user, privateKey, password, knownHosts, trustOnFirstUse, bastion } = ssh;
  return {
    host: name(prop.at('host'), host ?? ''),
    port: prop.at('port').number(port, PORT_RULE),
    user: name(prop.at('user'), user),
    private_key: privateKey && bindSecret(prop.at('privateKey'), privateKey, owner),
    password: password && bindSecret(prop.at('password'), password, owner),
    known_hosts: prop.at('knownHosts').path(knownHosts),
    trust_on_first_use: trustOnFirstUse || undefined,
    bastion: bastion && bindSsh(prop.at('bastion'), bastion, owner),
  };
}

export function bindEnvironment(prop: Prop, environment: Record<string, string> | undefined): Record<string, string> | undefined {
  if (environment === undefined || isToken(environment)) return environment;
  return bindNamed(prop, environment, variableNameFault, (at, value) =>
    (isSecret(value) ? at.refuse('is a Secret. Move it to secrets, on the construct or command that uses it.') : at.text(value)));
}

export function bindSecret(prop: Prop, secret: Secret, owner: Owner): SecretSpec {
  if (!isSecret(secret)) {
    prop.refuse(`must be a Secret, but is ${describe(secret)}. Use Secret.fromEnvironment(), fromFile() or fromCommand().`);
  }
  return secret._bindSecret(prop, owner);
}

function isSecret(value: unknown): boolean {
  return typeof (value as Partial<Secret> | null)?._bindSecret === 'function';
}

/** Binds each value of a map. `faultOf` returns what is wrong with a key, if anything. */
export function bindNamed<T, U>(
  prop: Prop,
  map: Record<string, T>,
  faultOf: (name: string) => string | undefined,
  bind: (prop: Prop, value: T) => U,
): Record<string, U> {
  return Object.fromEntries(prop.entries(map).map(([name, value]) => {
    const fault = faultOf(name);
    return [name, fault ? prop.refuse(`${fault}.`) : bind(prop.at(name), value)];
  }));
}
