import type { Socket } from 'node:net';
import { encodeFrames, FLAG, Frame, MAX_PAYLOAD_BYTES, TYPE } from './frames';

/** A *window* is the number of bytes of data that the other side is ready for. The connection has one, and so has each stream. */
export const DEFAULT_WINDOW_BYTES = 65_535;

interface Outgoing {
  /** What the client has added to the stream's initial window, less what we have sent. */
  credit: number;
  /** The data that goes out next. Once that has gone, all of `later` is joined and takes its place. */
  next: Buffer;
  readonly later: Buffer[];
  waitingBytes: number;
  ending?: { readonly trailers: Buffer; readonly done: () => void };
}

/** What one connection sends. It keeps data within the client's windows, and writes all frames that are ready in one piece. */
export class Outbox {
  private readonly streams = new Map<number, Outgoing>();
  private window = DEFAULT_WINDOW_BYTES;
  private initialWindow = DEFAULT_WINDOW_BYTES;
  private frames: Frame[] = [];
  private whenWritten: (() => void)[] = [];

  public constructor(private readonly socket: Socket) {
    socket.once('close', () => [...this.streams.keys()].forEach((id) => this.drop(id)));
  }

  public open(id: number): void {
    this.streams.set(id, { credit: 0, next: Buffer.alloc(0), later: [], waitingBytes: 0 });
  }

  /** The client has given up the stream, so whatever is sent on it from now on is left out. */
  public drop(id: number): void {
    this.streams.get(id)?.ending?.done();
    this.streams.delete(id);
  }

  /** Sends a frame that no window holds back. */
  public send(frame: Frame): void {
    if (this.frames.push(frame) === 1) setImmediate(() => this.flush());
  }

  public sendHeaders(id: number, block: Buffer, flags = 0): void {
    if (!this.streams.has(id)) return;
    for (let at = 0; at < block.length; at += MAX_PAYLOAD_BYTES) {
      const last = at + MAX_PAYLOAD_BYTES >= block.length ? FLAG.endHeaders : 0;
      const payload = block.subarray(at, at + MAX_PAYLOAD_BYTES);
      this.send({ type: at === 0 ? TYPE.headers : TYPE.continuation, flags: (at === 0 ? flags : 0) | last, stream: id, payload });
    }
  }

  public sendData(id: number, data: Buffer): void {
    const stream = this.streams.get(id);
    if (!stream || stream.ending) return;
    stream.later.push(data);
    stream.waitingBytes += data.length;
    this.advance(id, stream);
  }

  /** Sends the trailers after all data. It resolves when they have been written, or never can be. */
  public end(id: number, trailers: Buffer): Promise<void> {
    return new Promise((done) => {
      const stream = this.streams.get(id);
      if (!stream) return done();
      stream.ending = { trailers, done };
      this.advance(id, stream);
    });
  }

  /** The bytes of the stream's data that wait for a window. */
  public backlog(id: number): number {
    return this.streams.get(id)?.waitingBytes ?? 0;
  }

  /** Widens the window of a stream, or with ID 0 that of the connection. */
  public grant(id: number, bytes: number): void {
    const stream = this.streams.get(id);
    if (id === 0) this.window += bytes;
    else if (stream) stream.credit += bytes;
    this.advanceAll();
  }

  public setInitialWindow(bytes: number): void {
    this.initialWindow = bytes;
    this.advanceAll();
  }

  private advanceAll(): void {
    this.streams.forEach((stream, id) => this.advance(id, stream));
  }

  private advance(id: number, stream: Outgoing): void {
    const { later, ending } = stream;
    while (stream.waitingBytes > 0) {
      if (stream.next.length === 0) stream.next = later.length === 1 ? later.pop() as Buffer : Buffer.concat(later.splice(0));
      const size = Math.min(stream.next.length, MAX_PAYLOAD_BYTES, this.window, this.initialWindow + stream.credit);
      if (size <= 0) return;
      this.send({ type: TYPE.data, flags: 0, stream: id, payload: stream.next.subarray(0, size) });
      stream.next = stream.next.subarray(size);
      this.window -= size;
      stream.credit -= size;
      stream.waitingBytes -= size;
    }
    if (!ending) return;
    this.sendHeaders(id, ending.trailers, FLAG.endStream);
    this.whenWritten.push(ending.done);
    this.streams.delete(id);
  }

  private flush(): void {
    const { frames, whenWritten } = this;
    this.frames = [];
    this.whenWritten = [];
    // The callback is also called if the write fails.
    this.socket.write(encodeFrames(frames), () => whenWritten.forEach((done) => done()));
  }
}
