import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { mirrorOf, resolveProvider } from './built-provider';
import { cliConfiguration } from './cli-configuration';
import { parseActions, Plan } from './plan';
import { Environment, ProgramError, RunningProgram, RunResult, startProgram } from './program';
import { State } from './state';
import { OUTPUT_DIRECTORY, STACK_NAME, StackDefinition, Synthesis, synthesize } from './synthesize';
import { writeIfChanged } from '../provider/install/mirror';

export type { StackDefinition, Synthesis };

export const STATE_FILE = 'terraform.tfstate';
const LOCK_FILE = '.terraform.lock.hcl';
const UNATTENDED = ['-no-color', '-input=false'];
/** With `-detailed-exitcode`: the plan succeeded, and has changes. */
const HAS_CHANGES = 2;

export interface WorkspaceOptions {
  /** The Terraform or OpenTofu program. Default: `terraform`, from the PATH. */
  readonly terraform?: string;
  /** Variables for synth and for every run. */
  readonly env?: Environment;
  /** Files to start with, by their paths in the app's directory. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /**
   * A provider of your own to install: its entry file, which is built once in a process, or a directory that `build` wrote.
   * Give a list for several providers, or for several versions of one.
   */
  readonly provider?: string | readonly string[];
}

export interface RunOptions {
  /** Variables for this run alone. */
  readonly env?: Environment;
}

/** A temporary app directory with its own state, in which a real Terraform runs. `init` runs automatically when it is needed. */
export class Workspace {
  /** The app's directory: the working directory during synth, and so the default one of commands. */
  public readonly directory: string;
  /** Variables for synth and for every run. They may be changed between runs. */
  public readonly env: Record<string, string | undefined>;
  private readonly terraform: string;
  private readonly providers: readonly string[];
  private readonly scratch: string;
  private readonly running = new Set<RunningProgram>();
  private readonly copies: Workspace[] = [];
  private usesHcl = false;
  /** The parts of the configuration that `init` acts on: as they are now, and as it last saw them. */
  private requirements?: string;
  private initializedFor?: string;
  private plansMade = 0;

  public constructor(options: WorkspaceOptions = {}) {
    this.terraform = options.terraform ?? 'terraform';
    this.providers = [options.provider ?? []].flat().map(resolveProvider);
    this.scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-')));
    this.env = { CHECKPOINT_DISABLE: '1', ...options.env };
    this.directory = path.join(this.scratch, 'app');
    fs.mkdirSync(this.directory);
    Object.entries(options.files ?? {}).forEach(([file, content]) => this.write(file, content));
  }

  /** Where Terraform runs: the synthesized stack's directory, or the app's own after `hcl`. */
  public get stackDirectory(): string {
    return this.usesHcl ? this.directory : this.path(path.join(OUTPUT_DIRECTORY, 'stacks', STACK_NAME));
  }

  /** The absolute path of a file in the app's directory. */
  public path(file: string): string {
    return path.resolve(this.directory, file);
  }

  /** Writes a file and its directories. One that starts with `#!` is made executable. */
  public write(file: string, content: string | Uint8Array): void {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), content, { mode: typeof content === 'string' && content.startsWith('#!') ? 0o755 : 0o644 });
  }

  public read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  public exists(file: string): boolean {
    return fs.existsSync(this.path(file));
  }

  /** Removes a file or directory, which must exist. */
  public remove(file: string): void {
    fs.rmSync(this.path(file), { recursive: true });
  }

  /** Synthesizes a stack that has a local backend and whatever `define` adds, and makes it the workspace's configuration. */
  public synth(define: StackDefinition): Synthesis {
    const synthesis = synthesize(define, this.directory, path.join('..', '..', '..', STATE_FILE), this.env);
    this.usesHcl = false;
    const [json, hcl] = ['cdk.tf.json', 'cdk.tf'].map((name) => path.join(this.stackDirectory, name));
    const stack = this.exists(json) ? JSON.parse(this.read(json)) as Record<string, unknown> : undefined;
    this.requirements = stack ? JSON.stringify([stack.terraform, stack.module]) : requirementsIn(this.read(hcl));
    return synthesis;
  }

  /** Writes `main.tf` in the app's directory, and makes it the workspace's configuration. The state stays the same. */
  public hcl(text: string): void {
    this.write('main.tf', text);
    this.usesHcl = true;
    this.requirements = requirementsIn(text);
  }

  /** Runs Terraform with exactly these arguments, and resolves whatever its exit code is. */
  public async run(args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
    return (await this.start(args, options)).done;
  }

  /** As `run`, but rejects with a `ProgramError` if Terraform fails. */
  public async runToSuccess(args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
    return this.runAccepting([0], args, options);
  }

  /** As `run`, but resolves as soon as Terraform has started, so that it can be watched, interrupted or killed. */
  public async start(args: readonly string[], options: RunOptions = {}): Promise<RunningProgram> {
    if (args[0] !== 'init' && this.needsInit()) {
      await this.runToSuccess(['init', ...UNATTENDED, ...this.providers.length > 0 ? ['-upgrade'] : []], options);
      this.initializedFor = this.requirements;
    }
    const installation = this.providers.length > 0 ? await this.installProviders() : {};
    const program = startProgram([this.terraform, ...args], this.stackDirectory, { ...this.env, ...installation, ...options.env });
    this.running.add(program);
    void program.done.then(() => this.running.delete(program));
    return program;
  }

  /** Runs `plan` and saves the result. Like `apply` and `destroy`, it rejects with a `ProgramError` if Terraform fails. */
  public async plan(args: readonly string[] = [], options: RunOptions = {}): Promise<Plan> {
    const file = path.join(this.scratch, `${++this.plansMade}.tfplan`);
    const command = ['plan', ...UNATTENDED, '-detailed-exitcode', `-out=${file}`, ...args];
    const result = await this.runAccepting([0, HAS_CHANGES], command, options);
    const empty = result.exitCode === 0;
    const actions = empty ? {} : parseActions((await this.runToSuccess(['show', '-json', file], options)).stdout);
    return { ...result, actions, empty, file };
  }

  public apply(args: readonly string[] = [], options: RunOptions = {}): Promise<RunResult> {
    return this.runToSuccess(['apply', ...UNATTENDED, '-auto-approve', ...args], options);
  }

  public destroy(args: readonly string[] = [], options: RunOptions = {}): Promise<RunResult> {
    return this.runToSuccess(['destroy', ...UNATTENDED, '-auto-approve', ...args], options);
  }

  /** The state file's content. It is empty before the first apply. */
  public state(): State {
    const text = this.exists(STATE_FILE) ? this.read(STATE_FILE) : '';
    return text === '' ? { outputs: {}, resources: [] } : JSON.parse(text) as State;
  }

  /** The values of the outputs in state, sensitive ones too. */
  public outputs(): Record<string, unknown> {
    return Object.fromEntries(Object.entries(this.state().outputs).map(([name, { value }]) => [name, value]));
  }

  /** Copies the files and state, but not the synthesized output, as a second checkout would. Disposing this workspace disposes the copy. */
  public copy(): Workspace {
    const copy = new Workspace({ terraform: this.terraform, env: this.env, provider: this.providers });
    const generated = [OUTPUT_DIRECTORY, '.terraform'].map((name) => this.path(name));
    fs.cpSync(this.directory, copy.directory, { recursive: true, verbatimSymlinks: true, filter: (file) => !generated.includes(file) });
    if (this.usesHcl) {
      copy.hcl(this.read('main.tf'));
    }
    this.copies.push(copy);
    return copy;
  }

  /** Kills any Terraform that is still running, and removes the directory. It does not run destroy. */
  public async dispose(): Promise<void> {
    this.running.forEach((program) => program.signalGroup('SIGKILL'));
    await Promise.all([...[...this.running].map(({ done }) => done), ...this.copies.map((copy) => copy.dispose())]);
    fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  private async runAccepting(exitCodes: readonly (number | null)[], args: readonly string[], options: RunOptions): Promise<RunResult> {
    const result = await this.run(args, options);
    if (!exitCodes.includes(result.exitCode)) {
      throw new ProgramError([this.terraform, ...args], result);
    }
    return result;
  }

  /** Returns the variables that make Terraform find the providers. It turns off the plugin cache, which real configurations share. */
  private async installProviders(): Promise<Environment> {
    const mirrors = this.providers.map((provider, index) => mirrorOf(provider, path.join(this.scratch, `mirror${index}`)));
    const { APPDATA, HOME = os.homedir() } = { ...process.env, ...this.env };
    const user = process.platform === 'win32' && APPDATA ? path.join(APPDATA, 'terraform.d') : path.join(HOME, '.terraform.d');
    const implied = [path.join(this.stackDirectory, 'terraform.d'), user].map((directory) => path.join(directory, 'plugins'));
    const file = path.join(this.scratch, 'providers.tfrc');
    writeIfChanged(file, cliConfiguration(await Promise.all(mirrors), implied));
    return { TF_CLI_CONFIG_FILE: file, TF_PLUGIN_CACHE_DIR: undefined };
  }

  private needsInit(): boolean {
    if (this.requirements === undefined) {
      throw new Error('The workspace has no configuration yet. Call synth() or hcl() first.');
    }
    const initialized = ['.terraform', LOCK_FILE].every((name) => this.exists(path.join(this.stackDirectory, name)));
    return !initialized || this.initializedFor !== this.requirements;
  }
}

function requirementsIn(text: string): string {
  const providersAndModules = text.match(/(?<=\b(?:resource|data|ephemeral|action|provider)\s+")[^_"]+|\b(?:source|version)\s*=.*/g);
  return JSON.stringify([...new Set(providersAndModules)].sort());
}
