import { IncomingMessage } from 'node:http';
import { promisify, TextDecoder } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';
import { Incoming } from './messages';
import { TransportError } from './transport-error';
import { formatBytes } from '../../core/limits';
import { codeOf } from '../../process/process-error';

export const ACCEPT_ENCODING = 'gzip, deflate, br';

const MAX_ENCODINGS = 4;
const BYTE_ORDER_MARKS = [['efbbbf', 'UTF-8'], ['fffe', 'UTF-16LE'], ['feff', 'UTF-16BE']];

/** The body without its content encodings. The limit holds both before and after they are undone. */
export async function readBody(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const tooLarge = (): Error => new TransportError(`the response is over the limit of ${formatBytes(maxBytes)}`);
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  let body: Buffer = Buffer.concat(chunks);
  const encodings = (response.headers['content-encoding'] ?? '').toLowerCase().split(',').map((name) => name.trim());
  if (encodings.length > MAX_ENCODINGS) throw new TransportError(`the response has over ${MAX_ENCODINGS} content encodings`);
  for (const encoding of encodings.reverse()) {
    body = await decompress(body, encoding, maxBytes).catch((error: unknown) => {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : new TransportError(`the response is not valid ${encoding} data`);
    });
  }
  return body;
}

async function decompress(body: Buffer, encoding: string, maxOutputLength: number): Promise<Buffer> {
  if (body.length === 0) return body;
  if (encoding === 'gzip' || encoding === 'x-gzip') return promisify(gunzip)(body, { maxOutputLength });
  if (encoding === 'br') return promisify(brotliDecompress)(body, { maxOutputLength });
  // Some servers leave out the zlib header that deflate should have.
  if (encoding === 'deflate') return promisify((body[0] & 0x0f) === 8 ? inflate : inflateRaw)(body, { maxOutputLength });
  // Servers also write `identity`, `none` or a charset here. A body that is really encoded fails when it is parsed.
  return body;
}

/** Reads the body in the encoding of its byte-order mark, or else in the declared charset, or else as UTF-8. */
export function textOf({ body, headers }: Incoming): string {
  const declared = /;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(headers['content-type'] ?? '')?.[1];
  const charset = BYTE_ORDER_MARKS.find(([mark]) => body.toString('hex', 0, 3).startsWith(mark))?.[1] ?? declared ?? 'UTF-8';
  try {
    const decoder = new TextDecoder(charset, { fatal: true });
    // Unless it streams, some versions of Node read Windows-1252 as Latin-1.
    return decoder.decode(body, { stream: true }) + decoder.decode();
  } catch {
    throw new Error(`its bytes cannot be read as ${charset}`);
  }
}
