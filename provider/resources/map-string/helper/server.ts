import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { Socket } from 'node:net';
import { dirname, join } from 'node:path';
import { onStop, WATCH_INTERVAL_MS } from './parents';
import { perform } from './perform';
import { lineReader } from '../../../process/lines';
import { isAlive } from '../../../process/process-table';

/*
 * Terraform runs a shell script, the launcher, for each read and provisioner. Starting Node each time is the largest cost of the classic
 * wiring, so in a large stack one Node process serves all launchers of a Terraform run. Each launcher claims a numbered slot, and talks
 * to the server through these files in a private directory:
 *
 *   free       the slots that were free when the server last added slots
 *   N.job      made by the launcher that claims slot N; holds its job
 *   requests   a FIFO, for lines of `N PID TASK`
 *   N.out      a FIFO for the output. The server holds it open from the start, so the launcher sees it end if the server dies.
 *   N.exit     made when the server takes the job; gets the exit code and the error message when the job ends
 */

const SPARE_SLOTS = 32;

export class HelperServer {
  /** The open output FIFO of each free slot. */
  private readonly free = new Map<string, number>();
  private readonly running = new Map<number, AbortController>();
  private made = 0;
  private stopping = false;

  public constructor(private readonly directory: string) {}

  public start(): void {
    // Launchers wait for the file `free`. If the server fails to start, an empty one tells them to do their own jobs.
    process.once('exit', () => fs.existsSync(this.directory) && fs.appendFileSync(this.file('free'), ''));
    const parent = dirname(this.directory);
    for (const other of fs.readdirSync(parent).filter((pid) => !isAlive(Number(pid)))) remove(join(parent, other));
    execFileSync('mkfifo', [this.file('requests')]);
    new Socket({ fd: fs.openSync(this.file('requests'), 'r+'), writable: false }).on('data', lineReader((line) => void this.serve(line)));
    this.offerSlots();

    onStop(() => this.stop());
    // Terraform stops a provisioner by killing its launcher.
    setInterval(() => this.running.forEach((job, launcher) => isAlive(launcher) || job.abort()), WATCH_INTERVAL_MS);
  }

  private async serve(request: string): Promise<void> {
    const [slot, launcher, task] = request.split(' ');
    const held = this.free.get(slot);
    if (held === undefined) return;
    // Write-only, so that a write fails, and does not block, once the launcher has gone.
    const output = fs.openSync(this.file(`${slot}.out`), 'w');
    fs.closeSync(held);
    this.free.delete(slot);
    const job = new AbortController();
    if (this.stopping) job.abort();
    this.running.set(Number(launcher), job);

    fs.writeFileSync(this.file(`${slot}.exit`), '');
    const text = fs.readFileSync(this.file(`${slot}.job`), 'utf8');
    // The file holds the user's values, so it is emptied. Removing it would free the slot.
    fs.truncateSync(this.file(`${slot}.job`));
    this.offerSlots();
    const failure = await perform(task, text, job.signal, (printed) => writeAll(output, printed));
    fs.appendFileSync(this.file(`${slot}.exit`), failure === undefined ? '0\n' : `1\n${failure}`);
    fs.closeSync(output);
    this.running.delete(Number(launcher));
    if (this.stopping) this.stop();
  }

  private offerSlots(): void {
    // Slots are added in batches, because rewriting `free` is slow, whereas a launcher skips a claimed slot at no cost.
    if (this.free.size >= SPARE_SLOTS) return;
    const slots = Array.from({ length: SPARE_SLOTS }, () => String(this.made++));
    execFileSync('mkfifo', slots.map((slot) => this.file(`${slot}.out`)));
    for (const slot of slots) this.free.set(slot, fs.openSync(this.file(`${slot}.out`), 'r+'));
    fs.writeFileSync(this.file('free.new'), `${[...this.free.keys()].join(' ')}\n`);
    fs.renameSync(this.file('free.new'), this.file('free'));
  }

  private stop(): void {
    this.stopping = true;
    this.running.forEach((job) => job.abort());
    if (this.running.size > 0) return;
    remove(this.directory);
    process.exit();
  }

  private file(name: string): string {
    return join(this.directory, name);
  }
}

function writeAll(descriptor: number, text: string): void {
  try {
    fs.writeFileSync(descriptor, text);
  } catch {
    // No one is reading, and the command must still be stopped in good order.
  }
}

function remove(directory: string): void {
  fs.rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
}
