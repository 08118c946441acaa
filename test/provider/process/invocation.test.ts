import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { attempt, here, printed } from './support';
import { invocationOf } from '../../../provider/process/invocation';
import { ScriptProgram } from '../../../provider/process/program';
import { Scratch } from '../../../provider/process/scratch';

function script(name: string, content: string | Buffer, path?: string): ScriptProgram {
  if (path) writeFileSync(path, content);
  return { kind: 'script', name, content: Buffer.from(content), path, args: ['a b'] };
}

const WINDOWS = '#!/bin/sh\r\nif true; then\r\necho "$1"\r\nfi\r\n';

test.each<[string, string, string | Buffer]>([
  ['#! before the extension', 'a.py', '#! /bin/sh -e\necho "$1"'],
  ['env', 'a', '#!/usr/bin/env sh\necho "$1"'],
  ['env -S with quotes', 'a', '#!/usr/bin/env -S sh -c \'echo "$1"\'\n'],
  ['env -S with a variable', 'a', '#!/usr/bin/env -S X=a sh\necho "$X b"'],
  ['.sh', 'a.SH', 'echo "$1"'],
  ['.mjs', 'a.mjs', 'import { argv } from "node:process"; console.log(argv[2])'],
  ['CRLF', 'a', WINDOWS],
  ['CR alone', 'a', WINDOWS.replaceAll('\r\n', '\r')],
  ['a byte-order mark', 'a', `\ufeff${WINDOWS}`],
  ['UTF-16', 'a', Buffer.from(`\ufeff${WINDOWS}`, 'utf16le')],
  ['a Windows code page', 'a', Buffer.from(`${WINDOWS}# é\r\n`, 'latin1')],
  ['a compiled program', 'echo', readFileSync('/bin/echo')],
])('a script runs with no run bit: %s', async (_, name, content) => {
  expect(await printed(script(name, content, here(name)))).toBe('a b\n');
});

test('a script runs in place if it can, and else from a short-lived copy with its name', async () => {
  expect(await printed(script('a.sh', 'printf "$0"\n', here('a.sh')))).toBe(here('a.sh'));
  const copy = await printed(script('a.sh', 'printf "$0"\n'));
  expect(basename(copy)).toBe('a.sh');
  expect(existsSync(copy)).toBe(false);
});

test('an archive appended to a script keeps its bytes', async () => {
  const { stdout } = await attempt(script('a', Buffer.from('#!/bin/sh\nexec tail -c 3 "$0"\n\xff\r\n', 'latin1')));
  expect([...stdout]).toEqual([0xff, 0x0d, 0x0a]);
});

test.each([
  ['a', '#!/usr/bin/env no-such-shell\n', '"no-such-shell" was not found on the PATH'],
  ['a', '#!/no/such/shell\n', '"/no/such/shell" does not exist'],
  ['a.txt', 'echo', '"a.txt" has no #! line'],
  ['a.bat', 'echo', 'runs only on Windows'],
])('%s with %j cannot start', async (name, content, cause) => {
  expect((await attempt(script(name, content))).failure).toMatchObject({ kind: 'spawn', message: expect.stringContaining(cause) });
});

test('shell text may have CRLF, or an interpreter', async () => {
  expect(await printed('echo a\r\necho b\r\n')).toBe('a\nb\n');
  expect(await printed({ kind: 'shell', text: '1 + 1', interpreter: [process.execPath, '-p'] }, { environment: { FORCE_COLOR: '0' } }))
    .toBe('2\n');
});

test('on Windows, shell text and batch files go to cmd.exe as they are', () => {
  const shell = invocationOf({ kind: 'shell', text: 'echo "a"' }, new Scratch(), 'win32');
  expect(shell).toMatchObject({ argv: ['cmd.exe', '/d', '/s', '/c', '"echo "a""'], verbatim: true });
  const batch = script('a.cmd', 'echo\r\n', here('a.cmd'));
  expect(invocationOf(batch, new Scratch(), 'win32').argv[4]).toBe(`""${here('a.cmd')}" "a b""`);
  expect(() => invocationOf({ ...batch, args: ['%PATH%'] }, new Scratch(), 'win32')).toThrow('percent sign');
});
