import { chmodSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { here } from './support';
import { privateDirectory } from '../../../provider/process/private-directory';

afterEach(() => jest.restoreAllMocks());

test('makes the directory, and accepts it the next time', () => {
  expect(statSync(privateDirectory(here('a'))).mode & 0o777).toBe(0o700);
  expect(privateDirectory(here('a'))).toBe(here('a'));
});

test.each<[string, (path: string) => void]>([
  ['is a symbolic link', (path): void => symlinkSync(here(), path)],
  ['is a symbolic link', (path): void => symlinkSync(here('absent'), path)],
  ['is not a directory', (path): void => writeFileSync(path, '')],
  ['is open to other users', (path): void => chmodSync(privateDirectory(path), 0o750)],
  ['belongs to another user', (): void => void jest.spyOn(process, 'getuid').mockReturnValue(statSync(here()).uid + 1)],
])('refuses one that %s', (fault, prepare) => {
  prepare(here('a'));
  expect(() => privateDirectory(here('a'))).toThrow(fault);
});
