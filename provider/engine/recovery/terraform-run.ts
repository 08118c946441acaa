import { readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { LocalState } from './local-state';
import { hashOf } from '../../core/json-write';
import { orElse } from '../../core/or-else';
import { findProcess, isAlive } from '../../process/process-table';
import { stateDirectory } from '../../process/state-directory';
import { readCommand, TERRAFORM_PID, terraformCommand } from '../../process/terraform-process';

/** The Terraform command that this provider serves. */
export interface TerraformRun {
  /** Holds the create records of the run's state, and of no other. Its siblings are those of other states. */
  readonly directory: string;
  /** This and `provider` each name a process as `PID-START_TIME`, because a process ID alone may be reused. */
  readonly terraform: string;
  readonly provider: string;
  /** It is `terraform destroy`, or a plan or an apply with `-destroy`. */
  readonly isDestroy?: boolean;
  /** With the local backend. The provider cannot read any other state. */
  readonly localState?: LocalState;
  isRunning(process: string): boolean;
}

interface Backend {
  readonly type?: string;
  readonly config?: { readonly path?: string | null; readonly workspace_dir?: string | null };
}

/** Variables that choose a state in the place of the backend's configuration. */
const BACKEND_VARIABLES = [
  'TF_HTTP_ADDRESS', 'TF_CLOUD_HOSTNAME', 'TF_CLOUD_ORGANIZATION', 'PG_CONN_STR', 'PG_SCHEMA_NAME', 'PGHOST', 'PGDATABASE',
  'CONSUL_HTTP_ADDR', 'KUBE_NAMESPACE', 'KUBE_CTX',
];

/**
 * Works out which state Terraform is using. The plugin protocol does not say, so this reads the same arguments, variables and files
 * as Terraform does. It gives `undefined` for `terraform test`, which saves no state.
 */
export function findTerraformRun(env = process.env, cwd = process.cwd(), given?: readonly string[]): TerraformRun | undefined {
  const { name: command, words, isDestroy } = given ? readCommand(given, env) : terraformCommand();
  if (command === 'test') return undefined;
  const dataDirectory = resolve(cwd, env.TF_DATA_DIR || '.terraform');
  const workspace = env.TF_WORKSPACE || textOf(join(dataDirectory, 'environment'))?.trim() || 'default';
  const { backend } = JSON.parse(textOf(join(dataDirectory, 'terraform.tfstate')) || '{}') as { backend?: Backend };
  const { type = 'local', config } = backend ?? {};
  const pathFor = ({ path, workspace_dir: directory }: Backend['config'] = {}): string => resolve(cwd, stateOption(words)
    ?? (workspace === 'default' ? path || 'terraform.tfstate' : join(directory || 'terraform.tfstate.d', workspace, 'terraform.tfstate')));
  const file = type === 'local' ? pathFor(config ?? {}) : undefined;
  const place = file ?? JSON.stringify([type, config, BACKEND_VARIABLES.map((name) => env[name])]);
  return {
    directory: join(stateDirectory(), 'creates', hashOf([realpathSync(cwd), dataDirectory, workspace, place]).slice(0, 32)),
    terraform: nameOf(TERRAFORM_PID),
    provider: nameOf(process.pid),
    isDestroy,
    localState: file === undefined ? undefined : new LocalState(file, pathFor()),
    isRunning(name) {
      const [pid, start] = name.split('-');
      return isAlive(Number(pid), start);
    },
  };
}

function stateOption(words: readonly string[]): string | undefined {
  return words.flatMap((word, index) => (/^--?state$/.test(word) ? words[index + 1] : /^--?state=(.+)/s.exec(word)?.[1]) ?? []).at(-1);
}

function nameOf(pid: number): string {
  return `${pid}-${findProcess(pid)?.start ?? ''}`;
}

function textOf(file: string): string | undefined {
  return orElse<string | undefined>(undefined, () => readFileSync(file, 'utf8'));
}
