import { existsSync, fstatSync, openSync, readdirSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Likeness } from './likeness';
import { lockDirectory } from '../../process/lock-claim';
import { findProcess, isAlive } from '../../process/process-table';

/**
 * - In a plan, an instance is `kept` or `doomed`.
 * - A create or update is `writing`, and then `written`, or `failed` if it leaves no object in state.
 * - A delete is `deleting`, and then `deleted`, or `undeleted` if it has failed.
 * - One that has done nothing after all is `ended`.
 */
export type Stage = 'kept' | 'doomed' | 'writing' | 'written' | 'failed' | 'deleting' | 'deleted' | 'undeleted' | 'ended';

export interface Entry {
  /** A later entry with the same token takes the place of this one. */
  readonly token: string;
  readonly stage: Stage;
  readonly likeness?: Likeness;
  /** The process that wrote it. */
  readonly pid: number;
}

/** Carries entries between the processes of a run. */
export interface Channel {
  send(line: string): void;
  /** The lines that any process has sent since the last call, in order. */
  receive(): string[];
}

const RUN_FILE = /^run\.(\d+)-(\w*)$/;

/** What one run of Terraform does to each instance. Every provider configuration has its own process, and so has each helper. */
export class Ledger {
  private readonly stages = new Map<Stage, Map<string, Entry>>();

  /** Without a channel, it knows only of this process. */
  public constructor(private readonly channel?: Channel) {}

  public get isShared(): boolean {
    return this.channel !== undefined;
  }

  public clear(): void {
    this.stages.clear();
  }

  public add(token: string, stage: Stage, likeness?: Likeness): void {
    const entry = { token, stage, likeness, pid: process.pid };
    if (this.channel) this.channel.send(JSON.stringify(entry));
    else this.take(entry);
  }

  public in(...stages: Stage[]): Required<Entry>[] {
    this.catchUp();
    return stages.flatMap((stage) => [...this.stages.get(stage)?.values() ?? []]) as Required<Entry>[];
  }

  public count(...stages: Stage[]): number {
    this.catchUp();
    return stages.reduce((sum, stage) => sum + (this.stages.get(stage)?.size ?? 0), 0);
  }

  private catchUp(): void {
    for (const line of this.channel?.receive() ?? []) this.take(JSON.parse(line) as Entry);
  }

  private take(entry: Entry): void {
    for (const entries of this.stages.values()) entries.delete(entry.token);
    if (entry.stage === 'ended') return;
    this.stages.set(entry.stage, (this.stages.get(entry.stage) ?? new Map<string, Entry>()).set(entry.token, entry));
  }
}

/** One file for each Terraform process, to which every line is appended whole. The first to use it removes those of ended runs. */
export function channelOfRun(terraformPid: number): Channel {
  const directory = lockDirectory();
  const path = join(directory, `run.${terraformPid}-${findProcess(terraformPid)?.start ?? ''}`);
  for (const name of existsSync(path) ? [] : readdirSync(directory)) {
    const run = RUN_FILE.exec(name);
    if (run && !isAlive(Number(run[1]), run[2])) rmSync(join(directory, name), { recursive: true, force: true, maxRetries: 3 });
  }
  const file = openSync(path, 'a+', 0o600);
  const probe = Buffer.alloc(1);
  let position = 0;
  return {
    send: (line) => void writeSync(file, `${line}\n`),
    receive(): string[] {
      // Most calls find nothing, and this is the cheapest way to see that.
      if (readSync(file, probe, 0, 1, position) === 0) return [];
      const added = Buffer.allocUnsafe(fstatSync(file).size - position);
      const end = added.subarray(0, readSync(file, added, 0, added.length, position)).lastIndexOf('\n') + 1;
      position += end;
      return added.toString('utf8', 0, end).split('\n').slice(0, -1);
    },
  };
}
