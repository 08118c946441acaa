import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { CliCommand, UsageError } from './command';
import { messageOf } from '../core/diagnostic';

interface Configuration {
  readonly resource?: Record<string, Record<string, unknown>>;
  readonly moved?: { readonly from: string; readonly to: string }[];
}

interface State {
  readonly resources?: { mode: string; module?: string; type: string; name: string }[];
}

interface Stack {
  readonly directory: string;
  /** The addresses that its configuration has, or moves from. */
  readonly claimed: ReadonlySet<string>;
  readonly moves: ReadonlyMap<string, string>;
  /** As `state pull` gave it. */
  readonly state: string;
  readonly stored: readonly string[];
}

export const move: CliCommand = {
  summary: 'Move the state of constructs that have gone to another stack',
  help: `Usage: cdktf-stateful move FROM TO [--dry-run]

FROM and TO are the directories of two synthesized and initialized stacks, such as cdktf.out/stacks/web.
Moves each resource in FROM's state that FROM's configuration has lost and TO's has gained. No command of a resource runs.
It runs the program that TERRAFORM_BINARY_NAME names. Default: terraform.

  --dry-run  List the resources, and change nothing.`,

  run(args) {
    const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { 'dry-run': { type: 'boolean' } } });
    if (positionals.length !== 2) throw new UsageError('Give the directories of two stacks.');
    const [from, to] = positionals.map(openStack);
    const lost = from.stored.filter((address) => !from.claimed.has(address));
    const addresses = lost.filter((address) => to.claimed.has(address));
    if (addresses.length === 0) {
      throw new Error(`Nothing in the state of ${from.directory} has gone to ${to.directory}. Move the constructs in the code, call `
        + 'StatefulMoves.fromPath if their paths within the stack have changed, and synthesize both stacks.');
    }
    const taken = addresses.filter((address) => isTaken(to, address));
    if (taken.length > 0) {
      throw new Error(`Both states have ${taken.join(', ')}, so nothing was moved. If those are the same objects, remove them from `
        + `${from.directory} with \`terraform state rm\`. Otherwise give the constructs other paths in their new stack.`);
    }
    if (!values['dry-run']) transfer(from, to, addresses);
    console.log(`${values['dry-run'] ? 'Would move' : 'Moved'} to ${to.directory}:\n${listOf(addresses)}`);
    const left = lost.filter((address) => !addresses.includes(address));
    if (left.length > 0) console.log(`Neither stack has these, so the next deploy of ${from.directory} destroys them:\n${listOf(left)}`);
  },
};

function listOf(addresses: readonly string[]): string {
  return addresses.map((address) => `  ${address}`).join('\n');
}

/** Whether the stack's state has a resource at this address, or at one that its moves lead to from there. */
function isTaken({ moves, stored }: Stack, address: string): boolean {
  const chain = new Set([address]);
  for (const step of chain) chain.add(moves.get(step) ?? step);
  return stored.some((other) => chain.has(other));
}

function openStack(directory: string): Stack {
  const file = path.join(directory, 'cdk.tf.json');
  if (!fs.existsSync(file)) throw new Error(`${file} does not exist. Give a stack's directory, and synthesize without --hcl.`);
  const { resource = {}, moved = [] } = JSON.parse(fs.readFileSync(file, 'utf8')) as Configuration;
  const declared = Object.entries(resource).flatMap(([type, blocks]) => Object.keys(blocks).map((name) => `${type}.${name}`));
  const state = terraformState(directory, 'pull');
  const { resources = [] } = JSON.parse(state.trim() || '{}') as State;
  return {
    directory,
    claimed: new Set([...declared, ...moved.map(({ from }) => from.replace(/\[.*/s, ''))]),
    moves: new Map(moved.map(({ from, to }) => [from, to])),
    state,
    stored: resources.filter(({ mode, module }) => mode === 'managed' && !module).map(({ type, name }) => `${type}.${name}`),
  };
}

/** Edits copies of both states, so that a failure on the way changes neither. */
function transfer(from: Stack, to: Stack, addresses: readonly string[]): void {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'cdktf-stateful-move-'));
  const [source, target] = ['from.tfstate', 'to.tfstate'].map((name) => path.join(scratch, name));
  const cleanUp = (): void => fs.rmSync(scratch, { recursive: true });
  try {
    fs.writeFileSync(source, from.state);
    if (to.state.trim()) fs.writeFileSync(target, to.state);
    for (const address of addresses) terraformState(scratch, 'mv', `-state=${source}`, `-state-out=${target}`, address, address);
    const changed = [from, to].find(({ directory, state }) => terraformState(directory, 'pull') !== state);
    if (changed) throw new Error(`The state of ${changed.directory} has changed meanwhile, so nothing was moved. Run this again.`);
  } catch (error) {
    cleanUp();
    throw error;
  }
  // The source goes first: if both states had the objects, its next apply would delete them.
  const pushes = [[from.directory, source], [to.directory, target]];
  for (const [index, [directory, file]] of pushes.entries()) {
    try {
      terraformState(directory, 'push', file);
    } catch (error) {
      const left = pushes.slice(index).map(([stack, copy]) => `  in ${stack}: terraform state push "${copy}"`).join('\n');
      throw new Error(`${messageOf(error)}\n\nThe move is not finished, so deploy neither stack. Fix the cause, run these commands, and `
        + `delete ${scratch}:\n${left}`, { cause: error });
    }
  }
  cleanUp();
}

function terraformState(cwd: string, ...args: string[]): string {
  const program = process.env.TERRAFORM_BINARY_NAME || 'terraform';
  // The data directory of a stack names its backend, which must not be used for the copies.
  const env = args[0] === 'mv' ? { ...process.env, TF_DATA_DIR: undefined, TF_WORKSPACE: undefined } : process.env;
  return execFileSync(program, ['state', ...args], { cwd, env, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity });
}
