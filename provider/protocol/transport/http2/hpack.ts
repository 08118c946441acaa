/* HPACK (RFC 7541), the compression of HTTP/2's headers. Of a request's headers, we need only the path. */

/** The entries of the static table that are named `:path`, by index. */
const STATIC_PATHS: Readonly<Record<number, string | undefined>> = { 4: '/', 5: '/index.html' };
const STATIC_ENTRIES = 61;

/** The client's table has at most 4,096 bytes, and an entry counts at least 32. So it never refers to an older entry than these. */
const MAX_DYNAMIC_ENTRIES = 128;

/**
 * The characters whose Huffman codes have 5, 6, 7 and 8 bits. The codes count upwards in this order. They include all that the path of
 * a gRPC method can hold.
 */
const HUFFMAN_SYMBOLS = ['012aceiost', ' %-./3456789=A_bdfghlmnpru', ':BCDEFGHIJKLMNOPQRSTUVWYjkqvwxyz', '&*,;XZ'];
const SHORTEST_CODE_BITS = 5;

/** Reads the header blocks of one connection. It must see each of them, in order, because they refer to earlier ones. */
export class PathReader {
  /** Newest first. An entry is the header's value if its name is `:path`, and otherwise undefined. */
  private readonly table: (string | undefined)[] = [];

  /** The result is empty if the block has no path that could name a gRPC method. It throws if the block is malformed. */
  public pathIn(block: Buffer): string {
    const input = new Input(block);
    let path = '';
    while (input.at < block.length) path = this.readField(input, block[input.at]) ?? path;
    return path;
  }

  /** The highest bits of a field's first byte give its kind. */
  private readField(input: Input, first: number): string | undefined {
    if (first & 0x80) return this.entry(input.integer(7));
    const isRemembered = (first & 0x40) !== 0;
    // A new size of the table, which can only let entries go sooner.
    if (!isRemembered && first & 0x20) return void input.integer(5);

    const name = input.integer(isRemembered ? 6 : 4);
    const isPath = name === 0 ? input.text() === ':path' : this.entry(name) !== undefined;
    const value = input.text();
    const path = isPath ? value : undefined;
    if (isRemembered && this.table.unshift(path) > MAX_DYNAMIC_ENTRIES) this.table.pop();
    return path;
  }

  private entry(index: number): string | undefined {
    if (index === 0 || index > STATIC_ENTRIES + this.table.length) throw new Error('a header refers to no entry');
    return index <= STATIC_ENTRIES ? STATIC_PATHS[index] : this.table[index - STATIC_ENTRIES - 1];
  }
}

/** Writes each header in full, so that the client's table stays empty. Names and values must be ASCII. */
export function encodeHeaders(headers: Readonly<Record<string, string>>): Buffer {
  return Buffer.concat(Object.entries(headers).flatMap(([name, value]) => [Buffer.of(0), ...encodeText(name), ...encodeText(value)]));
}

function encodeText(text: string): Buffer[] {
  const length = [Math.min(text.length, 0x7f)];
  if (text.length >= 0x7f) {
    let rest = text.length - 0x7f;
    for (; rest >= 0x80; rest >>>= 7) length.push(rest & 0x7f | 0x80);
    length.push(rest);
  }
  return [Buffer.from(length), Buffer.from(text, 'latin1')];
}

class Input {
  public at = 0;

  public constructor(private readonly bytes: Buffer) {}

  /** A number that starts in the lowest `bits` of a byte. If those are all set, it goes on with seven bits in each byte. */
  public integer(bits: number): number {
    const mask = (1 << bits) - 1;
    let value = this.bytes.readUInt8(this.at++) & mask;
    for (let factor = 1, goesOn = value === mask; goesOn; factor *= 0x80) {
      if (factor > 2 ** 28) throw new Error('a number in a header is too large');
      const byte = this.bytes.readUInt8(this.at++);
      value += (byte & 0x7f) * factor;
      goesOn = byte >= 0x80;
    }
    return value;
  }

  public text(): string {
    const isHuffman = this.bytes.readUInt8(this.at) >= 0x80;
    const length = this.integer(7);
    const bytes = this.bytes.subarray(this.at, this.at += length);
    if (bytes.length < length) throw new Error('a header is cut short');
    return isHuffman ? decodeHuffman(bytes) : bytes.toString('latin1');
  }
}

/** The result is empty if the text has a character with a code of more than eight bits. */
function decodeHuffman(bytes: Buffer): string {
  let text = '';
  let bits = 0;
  // How far the bits so far are past the first code of their length.
  let offset = 0;
  for (let position = 0; position < bytes.length * 8; position++) {
    offset = offset * 2 + (bytes[position >> 3] >> 7 - position % 8 & 1);
    if (++bits < SHORTEST_CODE_BITS) continue;
    const symbols = HUFFMAN_SYMBOLS[bits - SHORTEST_CODE_BITS] as string | undefined;
    if (symbols === undefined) return '';
    if (offset < symbols.length) {
      text += symbols[offset];
      bits = offset = 0;
    } else {
      offset -= symbols.length;
    }
  }
  // Padding has at most seven bits.
  return bits < 8 ? text : '';
}
