import { assemble, Step } from './machine-code';

/* Writes an .exe file for a console, in the PE32+ format. It holds no time, so it is the same on every machine. */

export interface Program {
  /** The functions that it calls, by library. */
  readonly imports: Readonly<Record<string, readonly string[]>>;
  /** Each is aligned to eight bytes, and can be written to. */
  readonly data: Readonly<Record<string, Buffer>>;
  /** So many zero bytes follow the last of the data. They take no room in the file. */
  readonly spareBytes: number;
  readonly steps: readonly Step[];
}

const FILE_ALIGNMENT = 0x200;
const PAGE = 0x1000;
/** The headers and the code have a page each. */
const CODE_ADDRESS = PAGE;
const DATA_ADDRESS = 2 * PAGE;
const IMPORT_BYTES = 20;

/** The offset, the size in bytes and the value of a field. Those that are not listed are zero. */
type Field = readonly [number, number, number];

export function writeImage(program: Program): Buffer {
  const { data, addresses, importBytes } = layOut(program);
  const code = assemble(program.steps, CODE_ADDRESS, (name) => addresses.get(name) as number);
  const [codeInFile, dataInFile] = [code, data].map((part) => padded(part, FILE_ALIGNMENT));
  const dataBytes = data.length + program.spareBytes;
  const headers = [
    struct(64, [[0, 2, 0x5a4d], [60, 4, 64]]), // "MZ", and where the next header is
    // "PE", x86-64, two sections, the next header's size, and: a program that can use high addresses
    struct(24, [[0, 4, 0x4550], [4, 2, 0x8664], [6, 2, 2], [20, 2, 240], [22, 2, 0x22]]),
    struct(240, [
      [0, 2, 0x20b], [4, 4, codeInFile.length], [8, 4, dataInFile.length], // PE32+, and the sizes of the sections
      [16, 4, CODE_ADDRESS], [20, 4, CODE_ADDRESS], [24, 6, 0x1_4000_0000], // the entry point, the code, the preferred base
      [32, 4, PAGE], [36, 4, FILE_ALIGNMENT], [40, 2, 6], [48, 2, 6], // alignments, and Windows 6.0 or later
      [56, 4, DATA_ADDRESS + roundUp(dataBytes, PAGE)], [60, 4, FILE_ALIGNMENT], // the sizes of the image and of the headers
      [68, 2, 3], [70, 2, 0x160], // for a console; it can be loaded anywhere, and its data is not run
      [72, 4, 256 * PAGE], [80, 4, PAGE], [88, 4, 256 * PAGE], [96, 4, PAGE], // stack and heap
      [108, 4, 16], [120, 4, DATA_ADDRESS], [124, 4, importBytes], // of the 16 tables, it has that of imports
    ]),
    section('.text', code.length, CODE_ADDRESS, codeInFile.length, FILE_ALIGNMENT, 0x6000_0020), // code, to read and run
    section('.data', dataBytes, DATA_ADDRESS, dataInFile.length, FILE_ALIGNMENT + codeInFile.length, 0xc000_0040), // to read and write
  ];
  return Buffer.concat([padded(Buffer.concat(headers), FILE_ALIGNMENT), codeInFile, dataInFile]);
}

/** The data section: the table of imports, what that points to, and the program's own data. */
function layOut({ imports, data }: Program): { data: Buffer; addresses: Map<string, number>; importBytes: number } {
  const addresses = new Map<string, number>();
  const libraries = Object.entries(imports);
  // Tables end with an empty row.
  const importBytes = (libraries.length + 1) * IMPORT_BYTES;
  let content = padded(Buffer.alloc(importBytes), 8);
  const add = (part: Buffer): number => {
    content = Buffer.concat([content, padded(part, 8)]);
    return DATA_ADDRESS + content.length - roundUp(part.length, 8);
  };

  libraries.forEach(([library, functions], row) => {
    const names = struct((functions.length + 1) * 8, functions.map((name, index) => [index * 8, 4, add(Buffer.from(`\0\0${name}\0`))]));
    // Windows overwrites the second copy with the addresses of the functions.
    const [lookUp, pointers, libraryName] = [names, names, Buffer.from(`${library}\0`)].map(add);
    functions.forEach((name, index) => addresses.set(name, pointers + index * 8));
    struct(IMPORT_BYTES, [[0, 4, lookUp], [12, 4, libraryName], [16, 4, pointers]]).copy(content, row * IMPORT_BYTES);
  });
  for (const [name, part] of Object.entries(data)) addresses.set(name, add(part));
  return { data: content, addresses, importBytes };
}

function section(name: string, size: number, address: number, sizeInFile: number, offset: number, flags: number): Buffer {
  const header = struct(40, [[8, 4, size], [12, 4, address], [16, 4, sizeInFile], [20, 4, offset], [36, 4, flags]]);
  header.write(name);
  return header;
}

function struct(size: number, fields: readonly Field[]): Buffer {
  const bytes = Buffer.alloc(size);
  for (const [offset, length, value] of fields) bytes.writeUIntLE(value, offset, length);
  return bytes;
}

function padded(bytes: Buffer, alignment: number): Buffer {
  return Buffer.concat([bytes], roundUp(bytes.length, alignment));
}

function roundUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}
