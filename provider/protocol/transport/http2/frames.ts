/* HTTP/2's frames, as in sections 4 and 6 of RFC 9113. */

export const TYPE = { data: 0, headers: 1, reset: 3, settings: 4, ping: 6, windowUpdate: 8, continuation: 9 };
export const FLAG = { endStream: 0x1, acknowledge: 0x1, endHeaders: 0x4, padded: 0x8, priority: 0x20 };

/** The largest payload that each side must accept. We neither ask for more nor send more. */
export const MAX_PAYLOAD_BYTES = 16_384;

/** The largest 31-bit number: the limit of a stream's ID and of a window. */
export const MAX_INT31 = 0x7fff_ffff;

const HEADER_BYTES = 9;
const PREFACE = Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n');

export interface Frame {
  readonly type: number;
  readonly flags: number;
  /** Zero for a frame about the whole connection. */
  readonly stream: number;
  readonly payload: Buffer;
}

export function encodeFrames(frames: readonly Frame[]): Buffer {
  const bytes = Buffer.allocUnsafe(frames.reduce((total, { payload }) => total + HEADER_BYTES + payload.length, 0));
  let at = 0;
  for (const { type, flags, stream, payload } of frames) {
    bytes.writeUInt32BE(payload.length << 8 | type, at);
    bytes[at + 4] = flags;
    bytes.writeUInt32BE(stream, at + 5);
    bytes.set(payload, at + HEADER_BYTES);
    at += HEADER_BYTES + payload.length;
  }
  return bytes;
}

/** The payload of a data or headers frame, without its padding and its priority. */
export function contentOf({ type, flags, payload }: Frame): Buffer {
  const isPadded = (flags & FLAG.padded) !== 0;
  const start = Number(isPadded) + (type === TYPE.headers && flags & FLAG.priority ? 5 : 0);
  const end = payload.length - (isPadded ? payload.readUInt8(0) : 0);
  if (end < start) throw new Error('a frame is shorter than its padding');
  return payload.subarray(start, end);
}

/** Splits what a client sends into frames. It throws if the client does not speak HTTP/2. */
export class FrameReader {
  private rest: Buffer = Buffer.alloc(0);
  private hasPreface = false;

  public read(chunk: Buffer): Frame[] {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    const frames: Frame[] = [];
    let at = 0;
    if (!this.hasPreface && bytes.length >= PREFACE.length) {
      if (!bytes.subarray(0, PREFACE.length).equals(PREFACE)) throw new Error('the client does not speak HTTP/2');
      this.hasPreface = true;
      at = PREFACE.length;
    }
    while (this.hasPreface && bytes.length - at >= HEADER_BYTES) {
      const length = bytes.readUInt32BE(at) >>> 8;
      if (length > MAX_PAYLOAD_BYTES) throw new Error('a frame is too large');
      const end = at + HEADER_BYTES + length;
      if (end > bytes.length) break;
      const stream = bytes.readUInt32BE(at + 5) & MAX_INT31;
      frames.push({ type: bytes[at + 3], flags: bytes[at + 4], stream, payload: bytes.subarray(at + HEADER_BYTES, end) });
      at = end;
    }
    this.rest = bytes.subarray(at);
    return frames;
  }
}
