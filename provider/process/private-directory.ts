import { lstatSync, mkdirSync } from 'node:fs';
import { DiagnosticError } from '../core/diagnostic';
import { codeOf } from './process-error';

/** Makes a directory that only this user can enter. Its name can be guessed, so one that is already there is checked. */
export function privateDirectory(path: string): string {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOENT') throw error;
  }
  const fault = faultOf(path);
  if (fault) throw new DiagnosticError(`The directory ${path} is not private`, `It ${fault}. Remove it, and it will be made again.`);
  return path;
}

function faultOf(path: string): string | undefined {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return 'is a symbolic link';
  if (!stats.isDirectory()) return 'is not a directory';
  // Windows has neither owners nor modes in this sense.
  if (!process.getuid) return undefined;
  if (stats.uid !== process.getuid()) return 'belongs to another user';
  return (stats.mode & 0o077) === 0 ? undefined : 'is open to other users';
}
