import type * as Cdktf from 'cdktf';
import { Environment } from './program';

export const STACK_NAME = 'test';
export const OUTPUT_DIRECTORY = 'cdktf.out';

export type StackDefinition = (stack: Cdktf.TerraformStack) => void;

export interface Synthesis {
  /** The synthesized JSON's annotations: warnings and notes for the user. */
  readonly annotations: readonly string[];
}

/** Synthesizes one stack in this process, as if the app had been started in `directory` with `env`. */
export function synthesize(define: StackDefinition, directory: string, stateFile: string, env: Environment): Synthesis {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Tests of plain HCL must work where CDKTF is not installed.
  const { App, LocalBackend, TerraformStack } = require('cdktf') as typeof Cdktf;
  const previousDirectory = process.cwd();
  const previousEnvironment = Object.fromEntries(Object.keys(env).map((name) => [name, process.env[name]]));
  process.chdir(directory);
  setVariables(env);
  try {
    const app = new App({ outdir: OUTPUT_DIRECTORY, stackTraces: false });
    const stack = new TerraformStack(app, STACK_NAME);
    new LocalBackend(stack, { path: stateFile });
    define(stack);
    app.synth();
    return { annotations: app.manifest.forStack(stack).annotations.map(({ message }) => message) };
  } finally {
    setVariables(previousEnvironment);
    process.chdir(previousDirectory);
  }
}

function setVariables(env: Environment): void {
  for (const [name, value] of Object.entries(env)) {
    if (value === undefined) {
      delete process.env[name];
    } else {
      process.env[name] = value;
    }
  }
}
