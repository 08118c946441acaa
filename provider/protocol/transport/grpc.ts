import { ServerHttp2Stream } from 'node:http2';
import { formatBytes } from '../../core/limits';
import { messageOf } from '../../core/diagnostic';

export interface Responses {
  send(message: Uint8Array): void;
  /** The number of bytes that have been sent but that the client has not yet read. */
  backlog(): number;
}

/** Answers one request with any number of messages. */
export type GrpcMethod = (request: Uint8Array, responses: Responses) => Promise<void>;

const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;

/** A compression flag, then the length. */
const PREFIX_BYTES = 5;

const HEADERS = { ':status': 200, 'content-type': 'application/grpc' };
const STATUS = { ok: 0, resourceExhausted: 8, unimplemented: 12, internal: 13 };

class GrpcError extends Error {
  public constructor(public readonly status: number, message: string) {
    super(message);
  }
}

/** Serves one call. It never rejects, and resolves when the method has ended and its answer has gone out. */
export async function answer(stream: ServerHttp2Stream, method: GrpcMethod | undefined): Promise<void> {
  if (stream.closed || stream.destroyed) return;
  if (!method) {
    // This cannot wait for the request's end, because go-plugin keeps the request of its broker open until the provider has shut down.
    stream.respond({ ...HEADERS, 'grpc-status': STATUS.unimplemented, 'grpc-message': 'not implemented' }, { endStream: true });
    stream.resume();
    return;
  }

  const closed = new Promise((resolve) => stream.once('close', resolve));
  let trailers: Record<string, string | number> = { 'grpc-status': STATUS.ok };
  stream.once('wantTrailers', () => stream.sendTrailers(trailers));
  try {
    await method(await receive(stream), { send: (message) => send(stream, message), backlog: () => stream.writableLength });
  } catch (error) {
    const status = error instanceof GrpcError ? error.status : STATUS.internal;
    trailers = { 'grpc-status': status, 'grpc-message': encodeURIComponent(Buffer.from(messageOf(error)).toString()) };
  }
  if (startResponse(stream)) stream.end();
  await closed;
}

/** Gives a function that waits until the client has all that was sent. A stream closes while its last frames are still in a buffer. */
export function delivery({ session }: ServerHttp2Stream): () => Promise<unknown> {
  return () => new Promise((resolve) => (session && !session.destroyed ? session.ping(resolve) : resolve(undefined)));
}

function receive(stream: ServerHttp2Stream): Promise<Uint8Array> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    stream.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= PREFIX_BYTES + MAX_MESSAGE_BYTES) chunks.push(chunk);
    });
    const cancel = (): void => reject(new Error('the request was cancelled'));
    stream.once('close', cancel);
    stream.once('end', () => {
      stream.off('close', cancel);
      const frame = Buffer.concat(chunks.splice(0));
      if (frame.length < size) {
        reject(new GrpcError(STATUS.resourceExhausted, `the request exceeds the limit of ${formatBytes(MAX_MESSAGE_BYTES)}`));
      } else if (size < PREFIX_BYTES || frame[0] !== 0 || frame.readUInt32BE(1) !== size - PREFIX_BYTES) {
        reject(new Error('the request is not one whole, uncompressed message'));
      } else {
        resolve(frame.subarray(PREFIX_BYTES));
      }
    });
  });
}

/** Says whether the client still listens. The headers wait for the first message, so that both take one write to the socket. */
function startResponse(stream: ServerHttp2Stream): boolean {
  if (stream.closed || !stream.writable) return false;
  if (!stream.headersSent) stream.respond(HEADERS, { waitForTrailers: true });
  return true;
}

function send(stream: ServerHttp2Stream, message: Uint8Array): void {
  if (!startResponse(stream)) return;
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32BE(message.length, 1);
  stream.write(Buffer.concat([prefix, message]));
}
