/*
 * The server's side of HTTP/2, as far as gRPC needs it when each request is one message. Node's own `http2` makes a full stream for
 * each call and writes its answer in several pieces, which the benchmark shows to be a large part of the provider's time.
 */
import type { Socket } from 'node:net';
import { contentOf, FLAG, Frame, FrameReader, MAX_INT31, TYPE } from './frames';
import { PathReader } from './hpack';
import { DEFAULT_WINDOW_BYTES, Outbox } from './outbox';
import { messageOf } from '../../../core/diagnostic';
import { log } from '../../log';

/** A request that has arrived in full. */
export interface Request {
  readonly path: string;
  /** Undefined if it is larger than the limit. */
  readonly body: Buffer | undefined;
  /** The stream on which `outbox` takes the answer. */
  readonly id: number;
  readonly outbox: Outbox;
}

export interface Receiver {
  readonly maxBodyBytes: number;
  request(request: Request): void;
}

interface Incoming {
  readonly path: string;
  readonly chunks: Buffer[];
  size: number;
}

const INITIAL_WINDOW_SETTING = 4;
const SETTING_BYTES = 6;

/** We take in all data at once, so our windows are as wide as they can be. That of the connection is refilled after this much. */
const REFILL_BYTES = 2 ** 24;

export class Connection {
  private readonly frames = new FrameReader();
  private readonly paths = new PathReader();
  private readonly incoming = new Map<number, Incoming>();
  private readonly outbox: Outbox;
  /** A header block that goes on in the next frame. */
  private unfinished?: Frame;
  private lastId = 0;
  private receivedBytes = 0;

  public constructor(private readonly socket: Socket, private readonly receiver: Receiver) {
    this.outbox = new Outbox(socket);
  }

  public start(): void {
    const settings = Buffer.concat([Buffer.of(0, INITIAL_WINDOW_SETTING), uint32(MAX_INT31)]);
    this.outbox.send({ type: TYPE.settings, flags: 0, stream: 0, payload: settings });
    this.widenWindow(MAX_INT31 - DEFAULT_WINDOW_BYTES);
    // A socket fails only when the client has gone, so there is nobody to report the error to.
    this.socket.on('error', () => undefined).on('data', (chunk: Buffer) => {
      try {
        for (const frame of this.frames.read(chunk)) this.receive(frame);
      } catch (error) {
        log('warn', `The provider closed a connection, because ${messageOf(error)}.`);
        this.socket.destroy();
      }
    });
  }

  /** Frames of other types, such as priorities, need no action. */
  private receive(frame: Frame): void {
    const { type, flags, stream, payload } = frame;
    const { outbox, unfinished } = this;
    if (unfinished) {
      if (type !== TYPE.continuation || stream !== unfinished.stream) throw new Error('a header block was interrupted');
      this.receiveHeaders({ ...unfinished, flags: unfinished.flags | flags, payload: Buffer.concat([unfinished.payload, payload]) });
    } else if (type === TYPE.headers) {
      this.receiveHeaders({ type, flags, stream, payload: contentOf(frame) });
    } else if (type === TYPE.data) {
      this.receiveData(frame);
    } else if (type === TYPE.windowUpdate) {
      outbox.grant(stream, payload.readUInt32BE(0) & MAX_INT31);
    } else if (type === TYPE.reset) {
      this.incoming.delete(stream);
      outbox.drop(stream);
    } else if (type === TYPE.ping && !(flags & FLAG.acknowledge)) {
      outbox.send({ type, flags: FLAG.acknowledge, stream, payload });
    } else if (type === TYPE.settings && !(flags & FLAG.acknowledge)) {
      this.receiveSettings(payload);
    }
  }

  private receiveHeaders(frame: Frame): void {
    this.unfinished = frame.flags & FLAG.endHeaders ? undefined : frame;
    if (this.unfinished) return;
    const path = this.paths.pathIn(frame.payload);
    // On an earlier stream, these are the request's trailers.
    if (frame.stream > this.lastId) {
      this.lastId = frame.stream;
      this.incoming.set(frame.stream, { path, chunks: [], size: 0 });
      this.outbox.open(frame.stream);
    }
    this.deliverAfter(frame);
  }

  private receiveData(frame: Frame): void {
    this.receivedBytes += frame.payload.length;
    if (this.receivedBytes >= REFILL_BYTES) {
      this.widenWindow(this.receivedBytes);
      this.receivedBytes = 0;
    }
    const request = this.incoming.get(frame.stream);
    if (!request) return;
    const chunk = contentOf(frame);
    request.size += chunk.length;
    if (request.size <= this.receiver.maxBodyBytes) request.chunks.push(chunk);
    this.deliverAfter(frame);
  }

  private deliverAfter({ flags, stream: id }: Frame): void {
    const request = this.incoming.get(id);
    if (!request || !(flags & FLAG.endStream)) return;
    this.incoming.delete(id);
    const { path, chunks, size } = request;
    this.receiver.request({ path, body: size <= this.receiver.maxBodyBytes ? Buffer.concat(chunks) : undefined, id, outbox: this.outbox });
  }

  /** The other settings limit what we never do. */
  private receiveSettings(payload: Buffer): void {
    // First, because a client applies its own settings only once they are acknowledged.
    this.outbox.send({ type: TYPE.settings, flags: FLAG.acknowledge, stream: 0, payload: Buffer.alloc(0) });
    for (let at = 0; at < payload.length; at += SETTING_BYTES) {
      if (payload.readUInt16BE(at) === INITIAL_WINDOW_SETTING) this.outbox.setInitialWindow(payload.readUInt32BE(at + 2));
    }
  }

  private widenWindow(bytes: number): void {
    this.outbox.send({ type: TYPE.windowUpdate, flags: 0, stream: 0, payload: uint32(bytes) });
  }
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
