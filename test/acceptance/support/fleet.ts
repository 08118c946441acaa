import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Command, StatefulMap, StatefulObject, StatefulProvider, StatefulString } from 'cdktf-stateful';
import type { RunningProgram } from 'cdktf-stateful/testing';
import { installProvider, REQUIRED_PROVIDERS, scratchDirectory, scratchEnvironment, workspace } from '.';
import { timeLimitEndedBy } from './clock';
import { flat, isRunning, until } from './objects';

/** A kind of construct. Values are written `KEY:REST`; a new key means a new real object. */
export interface Kind {
  readonly name: string;
  readonly type: string;
  readonly construct: new (scope, id: string, props) => unknown;
  /** Whether it takes `replaceOn`. */
  readonly keyed: boolean;
  /** Whether it has the classic wiring. Without it, an object that is gone, or whose create failed with no ID, is not in state. */
  readonly classic: boolean;
}

export const KINDS: Kind[] = [
  { name: 'StatefulMap', type: 'stateful_map', construct: StatefulMap, keyed: true, classic: true },
  { name: 'StatefulString', type: 'stateful_string', construct: StatefulString, keyed: false, classic: true },
  { name: 'StatefulObject', type: 'stateful_object', construct: StatefulObject, keyed: true, classic: false },
];
export const KEYED_KINDS = KINDS.filter(({ keyed }) => keyed);

export const CREATE_FIRST = { lifecycle: { createBeforeDestroy: true } };

/** The object is the file `NAME.KEY`. Files named `NAME.fail-EVENT`, `NAME.hold-EVENT` and `NAME.botch` make it misbehave. */
const SCRIPT = `#!/bin/sh
cd "$WORLD" || exit 9
real="objects/$NAME.$KEY"
input=$(cat)
[ "$STATEFUL_EVENT" = read ] || printf '%s %s\\n' "$KEY" "$(cat "$STATEFUL_CONTEXT")" >> "$NAME.events"
if [ -f "$NAME.hold-$STATEFUL_EVENT" ]; then
  trap ': > "$NAME.trapped"; exit 1' TERM
  sleep 120 &
  echo $$ $! > "$NAME.tmp"; mv "$NAME.tmp" "$NAME.pids"
  wait
fi
if [ -f "$NAME.fail-$STATEFUL_EVENT" ]; then echo 'connection refused' >&2; exit 1; fi
case $STATEFUL_EVENT in
  read) [ -f "$real" ] || exit 44; cat "$real"; exit ;;
  delete) [ -f "$real" ] || exit 44; rm "$real" ;;
  create) if [ -f "$real" ]; then echo 'already exists' >&2; exit 1; fi; printf %s "$input" > "$real" ;;
  update) printf %s "$input" > "$real" ;;
esac
[ "$STATEFUL_EVENT" != create ] || [ -z "$REPORTS_ID" ] || printf '{"id":"%s"}' "$KEY" > "$STATEFUL_OUTPUT"
[ ! -f "$NAME.botch" ]
`;

export interface Member {
  readonly value: string;
  readonly read?: boolean;
  readonly kind?: Kind;
  readonly props?: object;
}
export type Members = Record<string, Member>;

const keyOf = (value: string) => value.split(':')[0];
const encode = ({ keyed }: Kind, value: string) => (keyed ? { key: keyOf(value), rest: value.split(':')[1] } : value);
const decode = (value) => (typeof value === 'string' ? value : `${value.key}:${value.rest}`);

/** Many independent objects in one stack, so that one apply tries many cases. They live outside every checkout. */
export class Fleet {
  private readonly world = scratchDirectory();
  public workspace;

  public constructor(private readonly kind: Kind, terraform?: string) {
    fs.mkdirSync(this.file('objects'));
    this.workspace = workspace({ terraform, env: { WORLD: this.world }, files: { 'object.sh': SCRIPT } });
  }

  /** `extend` gets the stack, and the constructs by name. */
  public synth(members: Members, extend?: (stack, constructs) => void): void {
    this.workspace.synth((stack) => {
      new StatefulProvider(stack, 'stateful');
      const constructs = Object.entries(members).map(([name, { value, read = true, kind = this.kind, props }]) => {
        const command = Command.script('object.sh');
        return [name, new kind.construct(stack, name, {
          desired: encode(kind, value),
          environment: { NAME: name, KEY: keyOf(value), ...(kind.classic ? {} : { REPORTS_ID: 'yes' }) },
          onCreate: command,
          onRead: read ? command : undefined,
          onUpdate: command,
          onDelete: command,
          ...(kind.keyed ? { replaceOn: ['key'] } : {}),
          ...props,
        })];
      });
      extend?.(stack, Object.fromEntries(constructs));
    });
  }

  /** The same in plain HCL, where `props` are arguments. */
  public hcl(members: Members): void {
    const blocks = Object.entries(members).map(([name, { value, read = true, props = {} }]) => `resource "${this.kind.type}" "${name}" {
      desired     = ${JSON.stringify(encode(this.kind, value))}
      environment = { NAME = "${name}", KEY = "${keyOf(value)}" }
      replace_on  = ["key"]
      ${['create', 'update', 'delete', ...(read ? ['read'] : [])].map((event) => `on_${event} = { script = "object.sh" }`).join('\n')}
      lifecycle { create_before_destroy = ${'lifecycle' in props} }
    }\n`);
    if (!this.workspace.exists('main.tf')) installProvider(this.workspace);
    this.workspace.hcl(REQUIRED_PROVIDERS + blocks.join(''));
  }

  /** From now on there is no journal, as on another machine. */
  public forget(): void {
    this.workspace.env.XDG_STATE_HOME = scratchDirectory();
  }

  /** Moves to a fresh checkout with another home directory. */
  public move(): void {
    this.workspace = this.workspace.copy();
    Object.assign(this.workspace.env, scratchEnvironment());
  }

  public start(args: string[] = []) {
    return this.workspace.start(['apply', '-no-color', '-input=false', '-auto-approve', '-parallelism=30', ...args]);
  }

  /** Applies, and checks the outcome and exactly which commands ran. */
  public async apply(outcome: 'succeeds' | 'fails', events: Record<string, string[]>, args: string[] = []): Promise<string> {
    const { exitCode, output } = await (await this.start(args)).done;
    const found = { outcome: exitCode === 0 ? 'succeeds' : 'fails', events: this.takeEvents() };
    try {
      expect(found).toEqual({ outcome, events });
    } catch (error) {
      (error as Error).message += `\n\n${output.slice(-3000)}`;
      throw error;
    }
    return flat(output);
  }

  /** The changes since the last call, by name: `create a:1`, `update a:1>a:2`, `delete a:2`, and `in KEY` for another environment. */
  public takeEvents(): Record<string, string[]> {
    return Object.fromEntries(fs.readdirSync(this.world).filter((file) => file.endsWith('.events')).map((file) => {
      const lines = fs.readFileSync(this.file(file), 'utf8').trim().split('\n');
      fs.rmSync(this.file(file));
      return [path.parse(file).name, lines.map((line) => {
        const [, key, context] = /^(\S+) (.*)$/.exec(line)!;
        const { event, desired, previous } = JSON.parse(context);
        const value = decode(desired);
        return `${event} ${event === 'update' ? `${decode(previous)}>` : ''}${value}${key === keyOf(value) ? '' : ` in ${key}`}`;
      })];
    }));
  }

  /** The real objects, as `NAME.KEY`. */
  public objects(): string[] {
    return fs.readdirSync(this.file('objects')).sort();
  }

  /** Changes an object behind Terraform's back. */
  public put(name: string, value: string, kind = this.kind): void {
    const encoded = encode(kind, value);
    fs.writeFileSync(this.file(`objects/${name}.${keyOf(value)}`), typeof encoded === 'string' ? encoded : JSON.stringify(encoded));
  }

  public lose(name: string, key: string): void {
    fs.rmSync(this.file(`objects/${name}.${key}`));
  }

  /** Sets exactly these, such as `thing.fail-create`. With `botch`, a command does its work and then fails. */
  public faults(...faults: string[]): void {
    const old = fs.readdirSync(this.world).filter((file) => /\.(fail|hold|botch|pids|trapped)/.test(file));
    old.forEach((file) => fs.rmSync(this.file(file)));
    faults.forEach((fault) => fs.writeFileSync(this.file(fault), ''));
  }

  public held(names: string[]): Promise<void> {
    return until(() => names.every((name) => fs.existsSync(this.file(`${name}.pids`))), `${names} have started`);
  }

  /** Makes a time limit of this length end as soon as the command is held. */
  public timeOutWhenHeld(name: string, seconds: number): void {
    Object.assign(this.workspace.env, timeLimitEndedBy(this.file(`${name}.pids`), seconds));
  }

  /** Waits until these held commands and their children have ended, and checks that each could clean up. */
  public async stopped(names: string[]): Promise<void> {
    const pids = names.flatMap((name) => this.pidsOf(name));
    await until(() => !pids.some(isRunning), `${names} have ended`);
    expect(names.filter((name) => !fs.existsSync(this.file(`${name}.trapped`)))).toEqual([]);
  }

  /** Lets a held command go on, by ending the child that it waits for. */
  public release(name: string): void {
    const [, child] = this.pidsOf(name);
    if (child > 1 && isRunning(child)) process.kill(child, 'SIGKILL');
  }

  public pidsOf(name: string): number[] {
    return fs.readFileSync(this.file(`${name}.pids`), 'utf8').trim().split(' ').map(Number);
  }

  private file(name: string): string {
    return path.join(this.world, name);
  }
}

/** Each member twice: with read, and as `NAME_blind` without. */
export function twice(members: Members): Members {
  return Object.fromEntries(Object.entries(members).flatMap(([name, it]) => [[name, it], [`${name}_blind`, { ...it, read: false }]]));
}

/** The same events for both members of each such pair. */
export function both(events: Record<string, string[]>): Record<string, string[]> {
  return Object.fromEntries(Object.entries(events).flatMap(([name, list]) => [[name, list], [`${name}_blind`, list]]));
}

/** The names of such pairs, or their faults. */
export function pairs(names: string[], fault = ''): string[] {
  return names.flatMap((name) => [`${name}${fault}`, `${name}_blind${fault}`]);
}

export function each<T>(names: string[], value: T): Record<string, T> {
  return Object.fromEntries(names.map((name) => [name, value]));
}

/** The processes below this one, parents first. */
export function descendants(root: number): { pid: number; parent: number; command: string }[] {
  const table = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).trim().split('\n').map((line) => {
    const [, pid, parent, command] = /^\s*(\d+)\s+(\d+)\s*(.*)$/.exec(line) ?? [];
    return { pid: Number(pid), parent: Number(parent), command };
  });
  const below = (pid: number) => table.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(root);
}

/** Kills Terraform with its providers, and waits for the end of their commands, which have groups of their own. */
export async function killRun(run: RunningProgram): Promise<void> {
  const processes = descendants(run.pid);
  run.signalGroup('SIGKILL');
  await run.done;
  await until(() => !processes.some(({ pid }) => isRunning(pid)), 'no process of the run is left');
}
