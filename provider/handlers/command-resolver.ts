import { homedir } from 'node:os';
import { basename, resolve } from 'node:path';
import { CodeFiles, LoadedScript } from './code-files';
import { HandlerError } from './handler';
import { DEFAULT_TIMEOUT_SECONDS, HandlerSpec, OptionsSpec, SecretSpec, SshSpec } from '../settings/command';
import { mapValues } from '../core/json';
import { COMMAND_OPTIONS, OPTION_NAMES } from '../settings/option-table';
import { isKnownHostsText } from '../settings/options';
import { DiagnosticError, spelled, Text } from '../core/diagnostic';
import { codeFileOf } from '../settings/settings';
import { Command, SecretSource, SshHost } from '../process/command';
import { Program } from '../process/program';

/** The variables and secrets that the provider block gives to every command. */
export interface ProviderSettings {
  readonly environment?: Readonly<Record<string, string>>;
  readonly secrets?: Readonly<Record<string, string>>;
  readonly sensitive_variables?: readonly string[];
}

/** Merges a command's own options with the defaults of its resource. The command's options win. */
export function withDefaults<T extends OptionsSpec>(own: T, defaults: OptionsSpec): T {
  const inherited = OPTION_NAMES.flatMap((name) => {
    const { inherits } = COMMAND_OPTIONS[name];
    if (inherits === 'nothing') return [];
    return [[name, inherits === 'keys' ? { ...defaults[name] as object, ...own[name] as object } : own[name] ?? defaults[name]]];
  });
  const merged = { ...own, ...Object.fromEntries(inherited) };
  // A variable that the command sets itself wins over an inherited secret of the same name.
  for (const name of Object.keys(own.environment ?? {})) {
    if (!own.secrets?.[name]) delete merged.secrets[name];
  }
  return merged;
}

/** Resolves a command's paths and secret sources on this machine. */
export class CommandResolver {
  public constructor(
    private readonly directory: string,
    private readonly files: CodeFiles,
    private readonly provider: ProviderSettings = {},
  ) {}

  public command(spec: HandlerSpec): Command {
    return {
      program: this.program(spec),
      environment: { ...this.provider.environment, ...spec.environment },
      secrets: mapValues(spec.secrets ?? {}, (secret) => this.secret(secret, spec)),
      workingDirectory: resolve(this.directory, spec.working_directory ?? '.'),
      timeoutSeconds: spec.timeout_seconds ?? DEFAULT_TIMEOUT_SECONDS,
      ssh: spec.ssh && { ...this.host(spec.ssh, spec), directory: spec.working_directory ?? '' },
    };
  }

  /** The digest of a script or module, which identifies its version. */
  public digestOf(spec: HandlerSpec): string | undefined {
    return this.load(spec)?.sha256;
  }

  private load(spec: HandlerSpec): LoadedScript | undefined {
    const code = codeFileOf(spec);
    try {
      return code && this.files.load(code);
    } catch (error) {
      throw error instanceof DiagnosticError ? cannotResolve(error.summary, error.text) : error;
    }
  }

  private program(spec: HandlerSpec): Program {
    const { shell, interpreter, exec, module = '', script = module, args } = spec;
    const file = this.load(spec);
    if (file) {
      const { content, path, bundle } = file;
      return { kind: 'script', name: basename(script), content, path, bundle, args: args ?? [] };
    }
    return exec ? { kind: 'exec', argv: exec } : { kind: 'shell', text: shell ?? '', interpreter };
  }

  private host(ssh: SshSpec, user: HandlerSpec): SshHost {
    const { host, port, private_key: key, password, known_hosts: known, bastion } = ssh;
    const hostsFile = (path: string): string => resolve(this.directory, path.replace(/^~(?=\/)/, () => homedir()));
    return {
      host,
      port,
      user: ssh.user,
      privateKey: key && this.secret(key, user),
      password: password && this.secret(password, user),
      knownHosts: known === undefined ? undefined : isKnownHostsText(known) ? { lines: known } : { path: hostsFile(known) },
      trustOnFirstUse: ssh.trust_on_first_use,
      bastion: bastion && this.host(bastion, user),
    };
  }

  private secret({ environment, file, command, provider }: SecretSpec, user: HandlerSpec): SecretSource {
    if (environment !== undefined) return { kind: 'environment', name: environment };
    if (file !== undefined) return { kind: 'file', path: resolve(this.directory, file) };
    if (command) return { kind: 'command', command: this.command({ timeout_seconds: user.timeout_seconds, ...command }) };
    const value = this.provider.secrets?.[provider ?? ''];
    if (value === undefined) {
      const ways = ['Add it with addSecret (in HCL, to the provider\'s `secrets`)', 'Set it in the provider block'] as const;
      throw cannotResolve(`The provider has no value for the secret "${provider}"`, [
        spelled(ways, (add) => `${add}, and keep it until the last object that uses it is deleted.`),
        'Its value must be known when the command runs, and read runs during plan.',
      ]);
    }
    return { kind: 'value', value };
  }
}

function cannotResolve(message: string, fix: Text): HandlerError {
  return new HandlerError(message, { fix, final: true, notStarted: true });
}
