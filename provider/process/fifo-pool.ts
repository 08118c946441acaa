import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory } from './scratch';
import { toolEnvironment } from './system-tools';

/** Node has no call that makes a pipe, so each batch costs a process. One batch is enough for Terraform's ten parallel operations. */
const BATCH = 20;

export interface Fifo {
  readonly path: string;
  /** Does not block. */
  readonly readEnd: number;
  readonly writeEnd: number;
}

const idle: string[] = [];
let made = 0;
let supported = true;

/** Returns `undefined` if a FIFO cannot be created. */
export function openFifo(): Fifo | undefined {
  if (idle.length === 0 && supported) makeBatch();
  const path = idle.pop();
  if (path === undefined) return undefined;
  let readEnd: number | undefined;
  try {
    readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return { path, readEnd, writeEnd: openSync(path, constants.O_WRONLY) };
  } catch {
    if (readEnd !== undefined) closeSync(readEnd);
    return undefined;
  }
}

/** For a FIFO that nobody has open any more. */
export function reuseFifo({ path }: Fifo): void {
  idle.push(path);
}

export function discardFifo({ path }: Fifo): void {
  rmSync(path, { force: true });
}

function makeBatch(): void {
  const directory = temporaryDirectory();
  // The watchdog finds them by this name.
  const paths = Array.from({ length: BATCH }, () => join(directory, `fifo-${made++}`));
  supported = spawnSync('mkfifo', ['-m', '600', ...paths], { env: toolEnvironment(), stdio: 'ignore' }).status === 0;
  if (supported) idle.push(...paths);
}
