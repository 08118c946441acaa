import * as fs from 'node:fs';
import * as path from 'node:path';
import { Environment, ProgramError, RunResult } from 'cdktf-stateful/testing';
import { transformSync } from 'esbuild';
import { startProgram } from '../../../testing/program';
import { scratchDirectory, scratchEnvironment } from './index';
import { PACKAGE, ROOT, TERRAFORM, tool } from './tools';

/** A user's app outside the checkout, driven through the real cdktf CLI. Its path has a space in it. */
export class CdktfApp {
  public readonly directory = path.join(scratchDirectory(), 'my app');
  public readonly env: Environment & { HOME: string };

  public constructor(private readonly program = TERRAFORM) {
    this.env = { ...scratchEnvironment(), TERRAFORM_BINARY_NAME: program, DISABLE_VERSION_CHECK: 'true', FORCE_COLOR: '0' };
    this.write('package.json', '{ "private": true }');
    this.write('cdktf.json', JSON.stringify({ language: 'typescript', app: 'node main.js', projectId: 'test', sendCrashReports: 'false' }));
  }

  /** Gives the app its own copy of the unpacked tarball, with links to the peers, in a fraction of npm's time. */
  public installUnpacked(): this {
    fs.cpSync(path.dirname(PACKAGE), this.path('node_modules'), { recursive: true });
    return this;
  }

  public copyExample(name: string): this {
    fs.cpSync(path.join(ROOT, 'examples', name), this.directory, { recursive: true });
    return this;
  }

  /** Runs npm with the real home directory, which has its cache and its registry's address. */
  public npm(...args: string[]): Promise<RunResult> {
    return this.run(['npm', ...args, '--prefer-offline', '--no-audit', '--no-fund'], {});
  }

  public cdktf(...args: string[]): Promise<RunResult> {
    return this.run([tool('cdktf-cli/node_modules/.bin/cdktf'), ...args, '--no-color'], this.env);
  }

  /** Runs Terraform in a stack's directory, without the cdktf CLI. Rejects unless it succeeds. */
  public terraform(directory: string, [command, ...args]: string[], env: Environment = {}): Promise<RunResult> {
    return this.run([this.program, command, '-no-color', ...args], { ...this.env, ...env }, directory);
  }

  /** Rejects unless the command succeeds. */
  public async run(command: string[], env: Environment = this.env, directory = '.'): Promise<RunResult> {
    const result = await startProgram(command, this.path(directory), env).done;
    if (result.exitCode !== 0) {
      throw new ProgramError(command, result);
    }
    return result;
  }

  public path(file: string): string {
    return path.resolve(this.directory, file);
  }

  public write(file: string, content: string): void {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), content);
  }

  public read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  public exists(file: string): boolean {
    return fs.existsSync(this.path(file));
  }
}

/** Synthesizes a copy of a TypeScript example against the packed package, and runs `init`. `env` may be changed between runs. */
export async function example(name: string, env: Environment = {}, files: Record<string, string> = {}) {
  const app = new CdktfApp().installUnpacked().copyExample(name);
  const synth = async (changed: Record<string, string>) => {
    Object.entries(changed).forEach(([file, content]) => app.write(file, content));
    app.write('main.js', transformSync(app.read('main.ts'), { loader: 'ts', format: 'cjs' }).code);
    await app.run([process.execPath, 'main.js']);
  };
  await synth(files);
  const directory = `cdktf.out/stacks/${name}`;
  const terraform = async (...args: string[]) => (await app.terraform(directory, args, env)).output;
  await terraform('init');
  return {
    app,
    synth,
    terraform,
    start: (...args: string[]) => startProgram([TERRAFORM, ...args], app.path(directory), { ...app.env, ...env }),
    plan: () => terraform('plan'),
    apply: () => terraform('apply', '-auto-approve'),
    destroy: () => terraform('destroy', '-auto-approve'),
    state: () => app.read(`terraform.${name}.tfstate`),
  };
}
