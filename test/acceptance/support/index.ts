import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { Environment, runSteps, StepsOptions, Workspace, WorkspaceOptions } from 'cdktf-stateful/testing';
import { CLI, TERRAFORM, tool } from './tools';

export * from './tools';

jest.setTimeout(300_000);

const cleanUps: (() => unknown)[] = [];

// After all and not after each, as concurrent tests share these hooks.
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) {
    await cleanUp();
  }
});

export function scratchDirectory(): string {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-scratch-')));
  cleanUps.push(() => fs.rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A new home directory with no CLI configuration, whose implied mirror stands in for the registries of `null` and `external`. */
export function scratchEnvironment(): Environment & { HOME: string } {
  const home = scratchDirectory();
  const providers = tool('providers/plugins/registry.terraform.io');
  const programs = (fs.readdirSync(providers, { recursive: true }) as string[]).filter((file) => file.includes('terraform-provider-'));
  // Terraform does not follow links to directories within a mirror.
  for (const host of ['registry.terraform.io', 'registry.opentofu.org']) {
    for (const program of programs) {
      const link = path.join(home, '.terraform.d/plugins', host, program);
      fs.mkdirSync(path.dirname(link), { recursive: true });
      fs.symlinkSync(path.join(providers, program), link);
    }
  }
  // Extra certificates make each start of Node three times as slow, and nothing here leaves loopback.
  const inherited = Object.keys(process.env).filter((name) => /^(TF|TERRAFORM|TOFU|CDKTF|XDG)_|^NODE_EXTRA_CA_CERTS$/.test(name));
  return { ...Object.fromEntries(inherited.map((name) => [name, undefined])), HOME: home, CHECKPOINT_DISABLE: '1' };
}

/** The `terraform` block that plain HCL needs. The provider itself comes from `installProvider`. */
export const REQUIRED_PROVIDERS = `terraform {
  required_providers {
    stateful = { source = "terraform.local/cdktf-stateful/stateful" }
  }
}
`;

/** Runs `cdktf-stateful install` with the workspace's home directory, as a user of plain HCL does. Gives what it printed. */
export function installProvider({ env, directory }: Workspace, ...args: string[]): string {
  return execFileSync(process.execPath, [CLI, 'install', ...args], { cwd: directory, env: { ...process.env, ...env }, encoding: 'utf8' });
}

/** A workspace that is disposed of when the file's tests have run. */
export function workspace(options: WorkspaceOptions = {}): Workspace {
  const created = new Workspace(withDefaults(options));
  cleanUps.push(() => created.dispose());
  return created;
}

export function steps(options: StepsOptions): Promise<void> {
  return runSteps(withDefaults(options));
}

function withDefaults<Options extends WorkspaceOptions>(options: Options): Options {
  return { ...options, terraform: options.terraform ?? TERRAFORM, env: { ...scratchEnvironment(), ...options.env } };
}
