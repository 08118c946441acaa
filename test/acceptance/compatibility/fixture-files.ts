import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { ROOT } from '../support';

export const FIXTURES = path.join(__dirname, '../fixtures');

export function loadFixture(file: string) {
  return JSON.parse(fs.readFileSync(path.resolve(FIXTURES, file), 'utf8'));
}

/** Writes a new fixture. It refuses to overwrite one, and refuses a value that names a place on this machine. */
export function saveFixture(file: string, value: unknown): void {
  const target = path.resolve(FIXTURES, file);
  if (fs.existsSync(target)) {
    throw new Error(`${file} is already recorded. A fixture is never recorded again: add a new one beside it.`);
  }
  const text = `${JSON.stringify(value, null, 2)}\n`;
  const local = [ROOT, path.join(os.tmpdir(), 'stateful-'), process.execPath, '127.0.0.1'].find((place) => text.includes(place));
  if (local) throw new Error(`${file} would hold ${local}, which is different on another machine.`);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.writeFileSync(target, text, { flag: 'wx' });
}

/** Loads a fixture. With `RECORD_FIXTURES=1`, one that does not exist yet is first recorded. */
export async function fixture<T>(file: string, record: () => T | Promise<T>): Promise<T> {
  if (process.env.RECORD_FIXTURES === '1' && !fs.existsSync(path.resolve(FIXTURES, file))) {
    saveFixture(file, await record());
  }
  return loadFixture(file);
}
