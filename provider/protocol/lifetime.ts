import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from './log';
import { Provider } from './provider';
import { messageOf } from '../core/diagnostic';

/** Longer than a command gets between SIGTERM and SIGKILL. */
const GRACE_MS = 10_000;
/** For closing leases and clients, which may take requests to a slow server. */
const CLOSE_MS = 60_000;
const PARENT_POLL_MS = 500;

/** The provider process: what it serves, the calls in flight, and how it ends. */
export class Lifetime {
  /** The call that asked for the shutdown. It is answered only after the provider has closed, so it is not among the calls in flight. */
  public farewell?: Promise<unknown>;
  private readonly stopping = new AbortController();
  private readonly calls = new Set<Promise<unknown>>();
  private loading?: Promise<Provider>;
  private closing?: Promise<boolean>;
  private exiting = false;

  public constructor(private readonly load: () => Promise<Provider>) {
    setMaxListeners(0, this.signal);
  }

  public get signal(): AbortSignal {
    return this.stopping.signal;
  }

  public provider(): Promise<Provider> {
    return this.loading ??= this.load();
  }

  /** Makes this process exit when Terraform does. */
  public followParent(): void {
    // A terminal signals the whole process group. Terraform still needs our answers, and does not always ask us to stop.
    process.on('SIGINT', () => this.stop());
    process.on('SIGHUP', () => undefined);
    process.on('SIGTERM', () => this.exit());
    // Once Terraform is dead, a write fails with EPIPE.
    process.stdout.on('error', () => undefined);
    process.stderr.on('error', () => undefined);

    const parent = process.ppid;
    setInterval(() => {
      if (process.ppid !== parent) this.exit();
    }, PARENT_POLL_MS).unref();
  }

  /** Makes `exit` wait for the call, which must not reject. */
  public track(call: Promise<unknown>): void {
    this.calls.add(call);
    void call.then(() => this.calls.delete(call));
  }

  /** Cancels the calls in flight, and all later ones. */
  public stop(): void {
    this.stopping.abort(new Error('Terraform stopped the operation.'));
  }

  /** Closes the provider, and ends the process once the last call has been answered. */
  public exit(): void {
    if (this.exiting) return;
    this.exiting = true;
    void this.windDown().then(async (isClean) => {
      await Promise.race([this.farewell, sleep(GRACE_MS)]);
      process.exit(isClean ? 0 : 1);
    });
  }

  /** Stops, waits for the calls in flight, and closes the provider. Resolves to whether that went well. */
  public windDown(): Promise<boolean> {
    return this.closing ??= this.close().then(() => true, (error: unknown) => {
      log('warn', `The provider did not close cleanly: ${messageOf(error)}`);
      return false;
    });
  }

  private async close(): Promise<void> {
    this.stop();
    await Promise.race([this.drain(), sleep(GRACE_MS)]);
    const late = sleep(CLOSE_MS).then(() => Promise.reject(new Error(`it was still closing after ${CLOSE_MS / 1000} s.`)));
    await Promise.race([this.loading?.then((provider) => provider.close()), late]);
  }

  private async drain(): Promise<void> {
    while (this.calls.size > 0) await Promise.all(this.calls);
  }
}
