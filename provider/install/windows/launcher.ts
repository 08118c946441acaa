import { writeImage } from './image';

/*
 * Terraform names a program by a relative path with forward slashes, which cmd.exe takes for options, so it cannot start
 * a batch file. This writes an .exe of 2 KB instead, so that neither the package nor its users need a compiler. The single executable
 * cannot take its place, because synth would have to fetch Node, and copy it into each stack.
 */

/** The most characters that a path, or a command line, can have. */
const LONGEST = 32_768;
const STANDARD_ERROR = -12;
const FOREVER = -1;
const NO_NODE = 'The provider cannot start node.exe. Put Node 20 or later on the PATH.\r\n';

/** A program that runs `node SCRIPT` with its own arguments and streams, and ends as that does. `script` is a file beside it. */
export function windowsLauncher(script: string): Buffer {
  const wide = (text: string): Buffer => Buffer.from(text, 'utf16le');
  return writeImage({
    imports: {
      'kernel32.dll': [
        'GetModuleFileNameW', 'GetCommandLineW', 'lstrcatW', 'GetStartupInfoW', 'CreateProcessW', 'SetConsoleCtrlHandler',
        'WaitForSingleObject', 'GetExitCodeProcess', 'GetStdHandle', 'WriteFile', 'ExitProcess',
      ],
      'shlwapi.dll': ['PathGetArgsW'],
    },
    data: {
      result: Buffer.alloc(8),
      count: Buffer.alloc(8),
      startup: Buffer.alloc(104),
      // Its first field is the handle.
      child: Buffer.alloc(24),
      message: Buffer.from(NO_NODE),
      toScript: wide(`\\..\\${script}" \0`),
      // With no padding, so the line runs on into the path.
      line: wide('node   "'),
      ownPath: Buffer.alloc(0),
    },
    spareBytes: 3 * LONGEST * 2,
    steps: [
      { call: 'GetModuleFileNameW', args: [0, { addressOf: 'ownPath' }, LONGEST] },
      { call: 'lstrcatW', args: [{ addressOf: 'line' }, { addressOf: 'toScript' }] },
      { call: 'GetCommandLineW', args: [], into: 'result' },
      { call: 'PathGetArgsW', args: [{ valueAt: 'result' }], into: 'result' },
      { call: 'lstrcatW', args: [{ addressOf: 'line' }, { valueAt: 'result' }] },
      { call: 'GetStartupInfoW', args: [{ addressOf: 'startup' }] },
      { call: 'CreateProcessW', args: [0, { addressOf: 'line' }, 0, 0, 1, 0, 0, 0, { addressOf: 'startup' }, { addressOf: 'child' }] },
      {
        onFailure: [
          { call: 'GetStdHandle', args: [STANDARD_ERROR], into: 'result' },
          { call: 'WriteFile', args: [{ valueAt: 'result' }, { addressOf: 'message' }, NO_NODE.length, { addressOf: 'count' }, 0] },
          { call: 'ExitProcess', args: [1] },
        ],
      },
      // Ctrl-C is Node's to handle. Were it ignored any earlier, Node would inherit that.
      { call: 'SetConsoleCtrlHandler', args: [0, 1] },
      { call: 'WaitForSingleObject', args: [{ valueAt: 'child' }, FOREVER] },
      { call: 'GetExitCodeProcess', args: [{ valueAt: 'child' }, { addressOf: 'count' }] },
      { call: 'ExitProcess', args: [{ valueAt: 'count' }] },
    ],
  });
}
