import { spawn } from 'node:child_process';
import { closeSync, readSync } from 'node:fs';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { discardFifo, Fifo, openFifo, reuseFifo } from './fifo-pool';
import { toolEnvironment } from './system-tools';

export type Sink = (chunk: Buffer) => void;

/** Carries one output stream of a child to a sink. */
export interface Channel {
  /** For the `stdio` option of `spawn`. */
  readonly stdio: number | 'pipe';
  /** Set if it is a FIFO. */
  readonly path?: string;
  /** To be called after `spawn`, whether or not that worked. With `isPaced`, the sink gets one chunk in each turn of the event loop. */
  connect(stream: Readable | null | undefined, isPaced?: boolean): void;
  /** Delivers what the child wrote before it exited, without waiting for its background children. */
  close(): Promise<void>;
}

/** The most that a Linux pipe can hold. Any more output must come from a background child, and may never end. */
const PIPE_CAPACITY = 1024 * 1024;
const SOCKET_DRAIN_MS = 100;

/** Node's "pipes" are sockets, and Linux cannot open a socket by the name /dev/stdout. */
export function openChannel(sink: Sink, platform = process.platform): Channel {
  const fifo = platform === 'linux' ? openFifo() : undefined;
  return fifo ? new FifoChannel(fifo, sink) : new SocketChannel(sink);
}

class FifoChannel implements Channel {
  public readonly stdio: number;
  public readonly path: string;
  private readonly reader: Socket;

  public constructor(private readonly fifo: Fifo, private readonly sink: Sink) {
    this.stdio = fifo.writeEnd;
    this.path = fifo.path;
    this.reader = new Socket({ fd: fifo.readEnd, readable: true, writable: false });
  }

  public connect(_stream: unknown, isPaced = false): void {
    closeSync(this.fifo.writeEnd);
    this.reader.on('data', this.sink).on('error', ignore);
    if (isPaced) this.reader.on('data', waitOneTurn);
  }

  public async close(): Promise<void> {
    // `read` passes what the stream has buffered to the sink.
    while (this.reader.read() !== null);
    const ended = this.reader.destroyed ? this.reader.readableEnded : this.drain();
    if (!ended && !this.reader.destroyed) handOver(this.fifo.readEnd);
    this.reader.destroy();
    (ended ? reuseFifo : discardFifo)(this.fifo);
  }

  /** Reads what is left in the pipe, and returns whether the last writer has closed it. */
  private drain(): boolean {
    for (let total = 0; total <= PIPE_CAPACITY;) {
      const buffer = Buffer.allocUnsafe(16 * 1024);
      let length: number;
      try {
        length = readSync(this.fifo.readEnd, buffer);
      } catch {
        return false;
      }
      if (length === 0) return true;
      this.sink(buffer.subarray(0, length));
      total += length;
    }
    return false;
  }
}

class SocketChannel implements Channel {
  public readonly stdio = 'pipe';
  private reader?: Readable;

  public constructor(private readonly sink: Sink) {}

  public connect(stream: Readable | null | undefined, isPaced = false): void {
    this.reader = stream?.on('data', this.sink).on('error', ignore);
    if (isPaced) stream?.on('data', waitOneTurn);
  }

  public async close(): Promise<void> {
    const { reader } = this;
    if (!reader || reader.destroyed) return;
    reader.off('data', waitOneTurn).resume();
    await new Promise<void>((resolve) => {
      // A busy event loop runs timers before it reads, so it gets one more turn.
      const timer = setTimeout(() => setImmediate(resolve), SOCKET_DRAIN_MS);
      reader.once('close', () => {
        clearTimeout(timer);
        resolve();
      });
    });
    if (!reader.destroyed) handOver(reader);
    reader.destroy();
  }
}

/** Node otherwise reads up to 2 MB of a stream before it turns to timers and other streams. */
function waitOneTurn(this: Readable): void {
  this.pause();
  setImmediate(() => this.resume());
}

/** Starts a reader that outlives this process, so that a background child that still writes to the pipe never gets SIGPIPE. */
function handOver(readEnd: number | Readable): void {
  const windows = process.platform === 'win32';
  const [file, ...args] = windows ? [process.execPath, '-e', 'process.stdin.resume()'] : ['cat'];
  const env = windows ? undefined : toolEnvironment();
  spawn(file, args, { cwd: '/', env, detached: true, windowsHide: true, stdio: [readEnd, 'ignore', 'ignore'] }).on('error', ignore).unref();
}

function ignore(): void {}
