import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { gzipSync } from 'node:zlib';

const BLOCK = 512;
const MAX_NAME = 100;

/** The package in `directory` as a tarball that npm can install. `npm pack` would need npm, and may run the package's scripts. */
export function packageCopy(directory: string): Buffer {
  const packageJson = JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8')) as { files: string[] };
  // Its scripts build a checkout, and npm would ask whether to run them.
  const withoutScripts = Buffer.from(JSON.stringify({ ...packageJson, scripts: undefined }, undefined, 2));
  const names = ['package.json', 'README.md', 'LICENSE', ...packageJson.files]
    .filter((name) => existsSync(join(directory, name)))
    .flatMap((name) => filesAt(directory, name))
    .sort();
  const entries = names.flatMap((name) => {
    const content = name === 'package.json' ? withoutScripts : readFileSync(join(directory, name));
    const mode = content.subarray(0, 2).toString() === '#!' ? 0o755 : 0o644;
    return [header(name.replaceAll(sep, '/'), content.length, mode), content, Buffer.alloc(-content.length & (BLOCK - 1))];
  });
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(2 * BLOCK)]));
}

function filesAt(directory: string, name: string): string[] {
  if (!statSync(join(directory, name)).isDirectory()) return [name];
  return readdirSync(join(directory, name)).flatMap((child) => filesAt(directory, join(name, child)));
}

/** In the ustar format of POSIX, with no owner and no time. */
function header(name: string, size: number, mode: number): Buffer {
  if (Buffer.byteLength(name) > MAX_NAME) throw new Error(`The installed package has a file whose path is too long to pack: ${name}.`);
  const block = Buffer.alloc(BLOCK);
  const octal = (value: number, offset: number, width: number): number => block.write(value.toString(8).padStart(width - 1, '0'), offset);
  block.write(name, 0);
  octal(mode, 100, 8);
  octal(0, 108, 8);
  octal(0, 116, 8);
  octal(size, 124, 12);
  octal(0, 136, 12);
  // The checksum counts its own field as spaces. The type of a regular file follows it.
  block.write('        0', 148);
  block.write('ustar\u000000', 257);
  block.write('package', 345);
  octal(block.reduce((sum, byte) => sum + byte, 0), 148, 8);
  return block;
}
