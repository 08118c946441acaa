import * as fs from 'node:fs';
import * as path from 'node:path';

export const NOTICE_SEPARATOR = `\n${'-'.repeat(80)}\n`;

/** The name, version and licence of each package that a bundled file is from. The paths are relative to `root`. */
export function noticesOf(bundledFiles: readonly string[], root: string): string[] {
  const packages = new Set(bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const directories = [...packages].map((directory) => path.resolve(root, directory));
  return [...new Set(directories.filter((directory) => fs.existsSync(path.join(directory, 'package.json'))).map(noticeOf))].sort();
}

export function noticeOf(directory: string): string {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(directory, 'package.json'), 'utf8')) as Record<string, unknown>;
  const texts = fs.readdirSync(directory)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file) && fs.statSync(path.join(directory, file)).isFile())
    .sort()
    .map((file) => fs.readFileSync(path.join(directory, file), 'utf8'));
  const title = `${name} ${version}${typeof license === 'string' ? `, ${license}` : ''}\n`;
  return [title, ...(texts.length > 0 ? texts : licenceHeaders(directory))].join('\n');
}

/** Some packages have no licence file, and state their terms at the top of each source file. */
function licenceHeaders(directory: string): string[] {
  const headers = (fs.readdirSync(directory, { recursive: true }) as string[])
    .filter((file) => file.endsWith('.js') && fs.statSync(path.join(directory, file)).isFile())
    .sort()
    .flatMap((file) => /^\/\/ Copyright.*\n(?:\/\/.*\n)*/m.exec(fs.readFileSync(path.join(directory, file), 'utf8')) ?? []);
  return [...new Set(headers)].map((header) => header.replace(/^\/\/ ?/gm, ''));
}
