import { isDeepStrictEqual } from 'node:util';
import { checkImport, ImportCheck } from './import-check';
import { Action, Plan } from './plan';
import { ProgramError, RunResult } from './program';
import { StackDefinition, Workspace, WorkspaceOptions } from './workspace';
import { messageOf } from '../provider/core/diagnostic';

/** One step of a test, which runs one apply. Without `stack` or `hcl`, it applies the previous step's configuration again. */
export interface Step {
  /** A name for the step in failure messages. */
  readonly name?: string;
  /** A function that adds the constructs to apply to a stack. */
  readonly stack?: StackDefinition;
  /** The HCL configuration to apply, instead of `stack`. */
  readonly hcl?: string;
  /** Runs at the start of the step, before synth. Use it to cause drift or to edit a script. */
  readonly before?: (workspace: Workspace) => unknown;
  /** Planning options, such as `-replace=ADDRESS`. Options that set variables also apply to the plan after the apply, and to destroy. */
  readonly args?: readonly string[];
  /** All the actions that the plan must have, by resource address. */
  readonly expectActions?: Readonly<Record<string, Action>>;
  /** Synth, plan or apply must fail with an error that matches this pattern. Terraform's line wrapping does not prevent a match. */
  readonly expectError?: RegExp;
  /** The output of plan or apply must match this pattern. Terraform's line wrapping does not prevent a match. */
  readonly expectOutput?: RegExp;
  /** Whether the plan after the apply must have changes. By default, it must be empty. */
  readonly expectNonEmptyPlan?: boolean;
  /** Runs right after the apply, or after the expected error. The result holds the output of plan and apply. */
  readonly check?: (workspace: Workspace, result: RunResult) => unknown;
  /** At the end of the step, imports a resource again and compares the result with what the apply left in state. */
  readonly checkImport?: ImportCheck;
}

export interface StepsOptions extends WorkspaceOptions {
  readonly steps: readonly Step[];
  /** Runs after the final destroy. */
  readonly checkDestroyed?: (workspace: Workspace) => unknown;
}

const OPTION_KEYS: Record<keyof StepsOptions, true> = {
  steps: true,
  checkDestroyed: true,
  terraform: true,
  env: true,
  files: true,
  provider: true,
};
const STEP_KEYS: Record<keyof Step, true> = {
  name: true,
  stack: true,
  hcl: true,
  before: true,
  args: true,
  expectActions: true,
  expectError: true,
  expectOutput: true,
  expectNonEmptyPlan: true,
  check: true,
  checkImport: true,
};

/** Applies each step in a new workspace, requires an empty plan after each, and destroys at the end, even after a failure. */
export async function runSteps(options: StepsOptions): Promise<void> {
  refuseUnknownKeys('runSteps', options, OPTION_KEYS);
  options.steps.forEach((step, index) => refuseUnknownKeys(`Step ${index + 1}`, step, STEP_KEYS));
  const workspace = new Workspace(options);
  const failures: unknown[] = [];
  let configuration: Step | undefined;
  let variables: readonly string[] = [];

  for (const [index, step] of options.steps.entries()) {
    configuration = step.stack || step.hcl !== undefined ? step : configuration;
    variables = step.args ? variableArguments(step.args) : [];
    try {
      await runStep(workspace, step, configuration);
    } catch (error) {
      failures.push(labelled(`Step ${index + 1} of ${options.steps.length}${step.name ? ` (${step.name})` : ''}`, error));
      break;
    }
  }

  let destroyed = false;
  try {
    if (workspace.state().resources.length > 0) {
      await workspace.destroy(variables);
    }
    destroyed = true;
    if (failures.length === 0) {
      await options.checkDestroyed?.(workspace);
    }
  } catch (error) {
    failures.push(labelled('The final destroy', error));
  }
  if (destroyed) {
    await workspace.dispose();
  } else {
    failures.push(new Error(`The state is kept: run destroy in ${workspace.stackDirectory}`));
  }

  if (failures.length > 0) {
    throw failures.length === 1 ? failures[0] : new Error(failures.map(messageOf).join('\n\n'));
  }
}

/** Few test runners check types, and a misspelt check would pass without having run. */
function refuseUnknownKeys(subject: string, given: object, known: object): void {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(known, key));
  if (unknown !== undefined) {
    throw new Error(`${subject} has "${unknown}", which would be ignored. It takes ${Object.keys(known).join(', ')}.`);
  }
}

async function runStep(workspace: Workspace, step: Step, configuration: Step | undefined): Promise<void> {
  if (!configuration || (step.stack && step.hcl !== undefined)) {
    throw new Error('Give the step either `stack` or `hcl`.');
  }
  await step.before?.(workspace);
  const { plan, result, error } = await attempt(workspace, step, configuration);

  if (error !== undefined && !step.expectError) {
    throw error;
  }
  if (step.expectError && (error === undefined || !matches(result.output, step.expectError))) {
    const outcome = error === undefined ? 'the apply succeeded' : 'got another';
    throw mismatch(`Expected an error that matches ${step.expectError}, but ${outcome}.`, result);
  }
  if (step.expectActions && !isDeepStrictEqual(plan?.actions, { ...step.expectActions })) {
    throw mismatch(`Expected the actions\n${listed(step.expectActions)}\nbut the plan has\n${listed(plan?.actions ?? {})}`, plan ?? result);
  }
  if (step.expectOutput && !matches(result.output, step.expectOutput)) {
    throw mismatch(`Expected output that matches ${step.expectOutput}.`, result);
  }
  await step.check?.(workspace, result);

  if (error === undefined) {
    const next = await workspace.plan(variableArguments(step.args ?? []));
    if (next.empty === (step.expectNonEmptyPlan ?? false)) {
      throw mismatch(next.empty ? 'Expected changes in the plan after the apply.' : 'The plan after the apply is not empty.', next);
    }
    if (step.checkImport) {
      await checkImport(workspace, step.checkImport, variableArguments(step.args ?? []));
    }
  }
}

interface Attempt {
  readonly plan?: Plan;
  readonly result: RunResult;
  readonly error?: unknown;
}

async function attempt(workspace: Workspace, step: Step, { stack, hcl = '' }: Step): Promise<Attempt> {
  let plan: Plan | undefined;
  const afterPlan = (result: RunResult): RunResult => ({
    exitCode: result.exitCode,
    output: (plan?.output ?? '') + result.output,
    stdout: (plan?.stdout ?? '') + result.stdout,
  });
  try {
    if (stack) {
      workspace.synth(stack);
    } else {
      workspace.hcl(hcl);
    }
    // A separate plan costs two more runs of Terraform, so it is made only when its actions are wanted.
    plan = step.expectActions && await workspace.plan(step.args);
    return { plan, result: afterPlan(await workspace.apply(plan ? [plan.file] : step.args)) };
  } catch (error) {
    const result = error instanceof ProgramError ? error.result : { exitCode: 1, output: messageOf(error), stdout: '' };
    return { plan, result: afterPlan(result), error };
  }
}

function variableArguments(args: readonly string[]): string[] {
  return args.filter((argument, index) => /^-var(-file)?(=|$)/.test(argument) || /^-var(-file)?$/.test(args[index - 1] ?? ''));
}

function matches(output: string, pattern: RegExp): boolean {
  return [output, output.replace(/\s+/g, ' ')].some((text) => text.search(pattern) >= 0);
}

function listed(actions: Readonly<Record<string, Action>>): string {
  return Object.keys(actions).sort().map((address) => `  ${address}: ${actions[address]}`).join('\n') || '  (none)';
}

function mismatch(message: string, { output }: RunResult): Error {
  return new Error(`${message}\n\n${output.trim()}`);
}

/** Keeps the stack, which for a failed check points at the line of the test. */
function labelled(label: string, error: unknown): Error {
  const failure = new Error(`${label} failed: ${messageOf(error)}`);
  const frames = (error as Partial<Error> | undefined)?.stack?.match(/^ {4}at .*/gm);
  if (frames) {
    failure.stack = [`Error: ${failure.message}`, ...frames].join('\n');
  }
  return failure;
}
