import { readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { LocalState } from './local-state';
import { readLocation } from '../../settings/construct-location';
import { REPEATED_FILE, RepeatedBlocks } from '../../settings/manifest';
import { hashOf } from '../../core/json-write';
import { once } from '../../core/lazy';
import { orElse } from '../../core/or-else';
import { identify, isRunning } from '../../process/process-table';
import { stateDirectory } from '../../process/state-directory';
import { optionValues, PROVIDER_PID, readCommand, TERRAFORM_PID, terraformCommand } from '../../process/terraform-process';

/** The Terraform command that this provider serves. */
export interface TerraformRun {
  /** Holds the create entries of the run's state, and of no other. Its siblings are those of other states. */
  readonly directory: string;
  /** This and `provider` each name a process as `PID-START_TIME`, because a process ID alone may be reused. */
  readonly terraform: string;
  readonly provider: string;
  /** It is `terraform destroy`, or a plan or an apply with `-destroy`. */
  readonly isDestroy?: boolean;
  /** It applies a plan that an earlier command has saved. */
  readonly appliesSavedPlan?: boolean;
  /**
   * A digest of Terraform's environment variables. Any of them may choose a remote state, or the system that commands reach, so only an
   * equal digest shows that two runs with one `directory` have the same remote state.
   */
  readonly environment?: string;
  /** With the local backend. The provider cannot read any other state. */
  readonly localState?: LocalState;
  isRunning(process: string): boolean;
  /** Whether several instances may have this `construct` argument. */
  sharesAddress?(construct: string): boolean;
}

interface Backend {
  readonly type?: string;
  readonly config?: { readonly path?: string | null; readonly workspace_dir?: string | null };
}

/** These variables are part of the name of a state's directory, which released versions have fixed. No proof rests on the list. */
const BACKEND_VARIABLES = [
  'TF_HTTP_ADDRESS', 'TF_CLOUD_HOSTNAME', 'TF_CLOUD_ORGANIZATION', 'PG_CONN_STR', 'PG_SCHEMA_NAME', 'PGHOST', 'PGDATABASE',
  'CONSUL_HTTP_ADDR', 'KUBE_NAMESPACE', 'KUBE_CTX',
];

/** Variables that a shell, a terminal, a launcher or Terraform sets anew for each session or command, and that choose no state. */
const INCIDENTAL_VARIABLE = new RegExp(`^(${[
  '_|SHLVL|PWD|OLDPWD|PATH|TMPDIR|LINES|COLUMNS|COLORTERM|DISPLAY|WINDOWID|STY|GPG_TTY|INIT_CWD|NO_COLOR|FORCE_COLOR',
  'SSH_(TTY|CLIENT|CONNECTION|AUTH_SOCK|AGENT_PID)|TF_(LOG.*|TEMP_LOG_PATH|INPUT|IN_AUTOMATION)',
  '(TERM|TMUX|ITERM_|VSCODE_|WT_|GNOME_TERMINAL_|XDG_SESSION_|npm_|PLUGIN_|STATEFUL_).*',
].join('|')})$`);

/**
 * Works out which state Terraform is using. The plugin protocol does not say, so this reads the same arguments, variables and files
 * as Terraform does. It gives `undefined` for `terraform test`, which saves no state.
 */
export function findTerraformRun(env = process.env, cwd = process.cwd(), given?: readonly string[]): TerraformRun | undefined {
  const { name: command, words, isDestroy, appliesSavedPlan } = given ? readCommand(given, env, cwd) : terraformCommand();
  if (command === 'test') return undefined;
  const dataDirectory = resolve(cwd, env.TF_DATA_DIR || '.terraform');
  const workspace = env.TF_WORKSPACE || contentOf(join(dataDirectory, 'environment'))?.trim() || 'default';
  const { backend } = JSON.parse(contentOf(join(dataDirectory, 'terraform.tfstate')) || '{}') as { backend?: Backend };
  const { type = 'local', config } = backend ?? {};
  const pathFor = ({ path, workspace_dir: directory }: Backend['config'] = {}): string => resolve(cwd, optionValues(words, 'state').at(-1)
    ?? (workspace === 'default' ? path || 'terraform.tfstate' : join(directory || 'terraform.tfstate.d', workspace, 'terraform.tfstate')));
  const file = type === 'local' ? pathFor(config ?? {}) : undefined;
  const place = file ?? JSON.stringify([type, config, BACKEND_VARIABLES.map((name) => env[name])]);
  const repeated = once(() => JSON.parse(contentOf(join(cwd, REPEATED_FILE)) ?? '{}') as RepeatedBlocks);
  return {
    directory: join(stateDirectory(), 'creates', hashOf([realpathSync(cwd), dataDirectory, workspace, place]).slice(0, 32)),
    terraform: identify(TERRAFORM_PID),
    provider: identify(PROVIDER_PID),
    isDestroy,
    appliesSavedPlan,
    environment: hashOf(Object.keys(env).filter((name) => !INCIDENTAL_VARIABLE.test(name)).sort().map((name) => `${name}=${env[name]}`)),
    localState: file === undefined ? undefined : new LocalState(file, pathFor()),
    sharesAddress(construct) {
      // The address has no key under the `count` of a map or string, or one from an override, and no module if a stack is used as one.
      const { address, instance } = readLocation(construct);
      const isRepeated = repeated()[address];
      return isRepeated === undefined || (isRepeated && instance === address);
    },
    isRunning,
  };
}

function contentOf(file: string): string | undefined {
  return orElse<string | undefined>(undefined, () => readFileSync(file, 'utf8'));
}
