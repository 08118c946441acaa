import type { Request } from './http2/connection';
import { encodeHeaders } from './http2/hpack';
import { formatBytes } from '../../core/limits';
import { messageOf } from '../../core/diagnostic';

export interface Responses {
  send(message: Uint8Array): void;
  /** The number of bytes that have been sent but that the client is not yet ready for. */
  backlog(): number;
}

/** Answers one request with any number of messages. */
export type GrpcMethod = (request: Uint8Array, responses: Responses) => Promise<void>;

const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;

/** A compression flag, then the length. */
const PREFIX_BYTES = 5;

export const MAX_BODY_BYTES = PREFIX_BYTES + MAX_MESSAGE_BYTES;

const STATUS = { ok: 0, resourceExhausted: 8, unimplemented: 12, internal: 13 };

const HEADERS = encodeHeaders({ ':status': '200', 'content-type': 'application/grpc' });
const SUCCESS = encodeHeaders({ 'grpc-status': `${STATUS.ok}` });

class GrpcError extends Error {
  public constructor(public readonly status: number, message: string) {
    super(message);
  }
}

/** Serves one call. It never rejects, and resolves when the method has ended and its answer has gone out. */
export async function answer({ body, id, outbox }: Request, method: GrpcMethod | undefined): Promise<void> {
  let hasHeaders = false;
  // The headers wait for what follows them, so that Terraform is woken once.
  const start = (): void => {
    if (!hasHeaders) outbox.sendHeaders(id, HEADERS);
    hasHeaders = true;
  };
  const send = (message: Uint8Array): void => {
    start();
    outbox.sendData(id, withPrefix(message));
  };

  let trailers = SUCCESS;
  try {
    if (!method) throw new GrpcError(STATUS.unimplemented, 'not implemented');
    await method(messageIn(body), { send, backlog: () => outbox.backlog(id) });
  } catch (error) {
    const status = error instanceof GrpcError ? error.status : STATUS.internal;
    trailers = encodeHeaders({ 'grpc-status': `${status}`, 'grpc-message': encodeURIComponent(Buffer.from(messageOf(error)).toString()) });
  }
  start();
  return outbox.end(id, trailers);
}

function messageIn(body: Buffer | undefined): Uint8Array {
  if (!body) throw new GrpcError(STATUS.resourceExhausted, `the request exceeds the limit of ${formatBytes(MAX_MESSAGE_BYTES)}`);
  if (body.length < PREFIX_BYTES || body[0] !== 0 || body.readUInt32BE(1) !== body.length - PREFIX_BYTES) {
    throw new Error('the request is not one whole, uncompressed message');
  }
  return body.subarray(PREFIX_BYTES);
}

function withPrefix(message: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(PREFIX_BYTES + message.length);
  bytes[0] = 0;
  bytes.writeUInt32BE(message.length, 1);
  bytes.set(message, PREFIX_BYTES);
  return bytes;
}
