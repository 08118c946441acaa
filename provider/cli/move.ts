import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { CliCommand, UsageError } from './command';
import { messageOf } from '../core/diagnostic';

interface Configuration {
  readonly resource?: Record<string, Record<string, unknown>>;
  readonly moved?: Move | Move[];
}

interface Move {
  readonly from: string;
  readonly to: string;
}

interface State {
  readonly lineage?: string;
  readonly serial?: number;
  readonly resources?: { mode: string; module?: string; type: string; name: string; instances: { index_key?: string | number }[] }[];
}

interface Stack {
  readonly directory: string;
  /** The addresses that its configuration has, or moves from. */
  readonly claimed: ReadonlySet<string>;
  readonly moves: ReadonlyMap<string, string>;
  /** As `state pull` gave it. */
  readonly state: string;
  /** The addresses of the instances of each resource in state. */
  readonly stored: ReadonlyMap<string, readonly string[]>;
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
    const lost = [...from.stored.keys()].filter((address) => !from.claimed.has(address));
    const addresses = lost.filter((address) => to.claimed.has(address));
    if (addresses.length === 0) {
      throw new Error(`Nothing in the state of ${from.directory} has gone to ${to.directory}. Move the constructs in the code, call `
        + 'StatefulMoves.fromPath if their paths within the stack have changed, and synthesize both stacks.');
    }
    // Terraform destroys an object that cannot follow its moves because another is there.
    const occupied = new Set([...to.stored.values()].flat().map((instance) => destinationOf(instance, to)));
    const taken = addresses.filter((address) => to.stored.has(address)
      || from.stored.get(address)?.some((instance) => occupied.has(destinationOf(instance, to))));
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

function resourceOf(instance: string): string {
  return instance.replace(/\[.*/s, '');
}

/** Where the stack's moves take an instance. A move names either one instance or a whole resource. */
function destinationOf(instance: string, { moves }: Stack): string {
  const chain = new Set([instance]);
  for (const step of chain) {
    const resource = resourceOf(step);
    const whole = moves.get(resource);
    chain.add(moves.get(step) ?? (whole && whole === resourceOf(whole) ? whole + step.slice(resource.length) : step));
  }
  // Terraform itself moves the only instance of a resource that gains or loses `count`.
  return [...chain][chain.size - 1].replace(/\[0\]$/, '');
}

function parseState(text: string): State {
  return JSON.parse(text.trim() || '{}') as State;
}

/** Two pulls of one state can differ, because Terraform lists the results of checks in any order. */
function versionOf(text: string): string {
  const { lineage, serial } = parseState(text);
  return `${lineage} ${serial}`;
}

function openStack(directory: string): Stack {
  const file = path.join(directory, 'cdk.tf.json');
  if (!fs.existsSync(file)) throw new Error(`${file} does not exist. Give a stack's directory, and synthesize without --hcl.`);
  const { resource = {}, moved = [] } = JSON.parse(fs.readFileSync(file, 'utf8')) as Configuration;
  const declared = Object.entries(resource).flatMap(([type, blocks]) => Object.keys(blocks).map((name) => `${type}.${name}`));
  const state = terraformState(directory, 'pull');
  const { resources = [] } = parseState(state);
  const moves = new Map([moved].flat().map(({ from, to }) => [from, to]));
  return {
    directory,
    claimed: new Set([...declared, ...[...moves.keys()].map(resourceOf)]),
    moves,
    state,
    stored: new Map(resources.filter(({ mode, module }) => mode === 'managed' && !module).map(({ type, name, instances }) => [
      `${type}.${name}`,
      instances.map(({ index_key: key }) => `${type}.${name}${key === undefined ? '' : `[${JSON.stringify(key)}]`}`),
    ])),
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
    const changed = [from, to].find(({ directory, state }) => versionOf(terraformState(directory, 'pull')) !== versionOf(state));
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
