import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { toolEnvironment } from './system-tools';
import { once } from '../core/lazy';
import { orElse } from '../core/or-else';

const COMMANDS = ['test', 'apply', 'plan', 'destroy', 'refresh', 'import'] as const;

export interface TerraformCommand {
  /** It is absent for a command that manages no objects, and where the command line cannot be read. */
  readonly name?: typeof COMMANDS[number];
  /** The arguments, with those from `TF_CLI_ARGS` first. */
  readonly words: readonly string[];
  /** It is `terraform destroy`, or a plan or an apply with `-destroy`. */
  readonly isDestroy: boolean;
  /** It reads objects, and plans no change to them. */
  readonly isRefreshOnly: boolean;
  readonly appliesSavedPlan?: boolean;
  /** The addresses given with `-target`. */
  readonly targets?: readonly string[];
}

/**
 * The process ID of Terraform. A launcher passes it on, because `node` may be a shim that starts Node as its child. A single executable
 * has no launcher, and is Terraform's own child. It is read at start-up, as a process gets another parent if Terraform is killed.
 */
export const TERRAFORM_PID = Number(process.env.STATEFUL_JOB_TERRAFORM_PID ?? process.ppid);

/** The process whose end shows that this provider has ended. It is another one only where a debugged process serves many runs. */
export const PROVIDER_PID = Number(process.env.STATEFUL_JOB_PROVIDER_PID ?? process.pid);

/** What Terraform was asked to do. The plugin protocol does not say. */
export const terraformCommand = once(() => readCommand(argumentsOf(TERRAFORM_PID), process.env));

export function readCommand(given: readonly string[], env: NodeJS.ProcessEnv, cwd = '.'): TerraformCommand {
  const name = given.map((word) => COMMANDS.find((command) => command === word)).find(Boolean);
  const words = [...[env.TF_CLI_ARGS, env[`TF_CLI_ARGS_${name}`]].flatMap((text) => text?.split(/\s+/) ?? []), ...given];
  const hasFlag = (flag: string): boolean => words.some((word) => new RegExp(`^--?${flag}(=true)?$`).test(word));
  return {
    name,
    words,
    isDestroy: name === 'destroy' || hasFlag('destroy'),
    isRefreshOnly: name === 'refresh' || name === 'import' || hasFlag('refresh-only'),
    appliesSavedPlan: name === 'apply' && orElse(false, () => statSync(resolve(cwd, words.at(-1) ?? '')).isFile()),
    targets: optionValues(words, 'target'),
  };
}

export function optionValues(words: readonly string[], name: string): string[] {
  const option = new RegExp(`^--?${name}(?:=(.+))?$`, 's');
  return words.flatMap((word, index) => {
    const match = option.exec(word);
    return match ? match[1] ?? words[index + 1] ?? [] : [];
  });
}

/** Empty on Windows. */
function argumentsOf(pid: number): string[] {
  if (process.platform === 'win32') return [];
  const fromPs = (): string[] | undefined =>
    spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { env: toolEnvironment(), encoding: 'utf8' }).stdout?.trim().split(/\s+/);
  const words = orElse<string[] | undefined>(undefined, () => readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').slice(0, -1));
  return (words ?? fromPs())?.slice(1) ?? [];
}
