import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { buildSync } from 'esbuild';
import { CodeCache } from '../../../provider/start/code-cache';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-code-cache-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

let env: NodeJS.ProcessEnv;
let directory: string;
beforeEach(() => {
  env = { STATEFUL_CACHE_DIR: fs.mkdtempSync(path.join(root, 'cache-')) };
  directory = path.join(env.STATEFUL_CACHE_DIR, 'code');
});

const CODE = { calls: ['plan'], data: Buffer.from('byte\ncode') };
const open = (source = 'a', more = {}): CodeCache => CodeCache.open(Buffer.from(source), { ...env, ...more });
const entries = (): string[] => fs.readdirSync(directory).map((name) => path.join(directory, name));

test('an entry is found only for the same source and the same options of Node', () => {
  open().write(() => CODE);
  expect(open().read()).toEqual(CODE);
  expect(open('b').read()).toBeUndefined();
  expect(open('a', { NODE_OPTIONS: '--jitless' }).read()).toBeUndefined();
});

test.each<[string, (file: string) => void]>([
  ['cut off', (file) => fs.truncateSync(file, fs.statSync(file).size - 1)],
  ['empty', (file) => fs.truncateSync(file)],
  ['changed', (file) => fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace('byte', 'bite'), 'latin1')],
  ['open to other users', (file) => fs.chmodSync(file, 0o666)],
])('an entry that is %s is not used, and is replaced', (_fault, damage) => {
  open().write(() => CODE);
  damage(entries()[0]);
  expect(open().read()).toBeUndefined();
  open().write(() => CODE);
  expect(open().read()).toEqual(CODE);
});

test('there is no cache where it is turned off, cannot be made, or would not be private', () => {
  expect(open('a', { NODE_DISABLE_COMPILE_CACHE: '1' })).toBeUndefined();
  expect(open('a', { STATEFUL_CACHE_DIR: 'relative' })).toBeUndefined();
  expect(open('a', { STATEFUL_CACHE_DIR: __filename })).toBeUndefined();
  expect(open()).toBeDefined();
  fs.chmodSync(directory, 0o777);
  expect(open()).toBeUndefined();
});

test('the oldest entries make room, and other files are left alone', () => {
  open('oldest').write(() => CODE);
  const notes = path.join(directory, 'notes');
  fs.writeFileSync(notes, '');
  entries().forEach((file) => fs.utimesSync(file, 1, 1));
  for (let index = 0; index < 16; index++) open(String(index)).write(() => CODE);
  expect(open('oldest').read()).toBeUndefined();
  expect(entries()).toHaveLength(17);
  expect(entries()).toContain(notes);
});

test('a program runs from its entry, which grows with each new kind of call and holds no value of a run', () => {
  const starter = path.join(root, 'starter.js');
  const contents = `
    import { CachedProgram } from '../../../provider/start/cached-program';
    const program = new CachedProgram(__dirname, 'program.js');
    program.noteCall(process.argv[2]);
    console.log(program.run(require)[process.argv[2]](process.argv[3]));`;
  buildSync({ stdin: { contents, resolveDir: __dirname }, bundle: true, platform: 'node', outfile: starter });
  const write = (word: string): void => fs.writeFileSync(path.join(root, 'program.js'), `#!/usr/bin/env node
exports.plan = (value) => (exports.kept = value) && '${word}';
exports.apply = () => new Error('from-apply').stack.split('\\n')[1];`);
  const run = (call: string): string => execFileSync(process.execPath, [starter, call, 'hunter2'], { env, encoding: 'utf8' }).trim();
  const written = (): number => fs.statSync(entries()[0]).ino;

  write('one');
  expect(run('plan')).toBe('one');
  expect(fs.readFileSync(entries()[0], 'latin1')).not.toMatch(/hunter2|from-apply/);
  const first = written();
  expect(run('plan')).toBe('one');
  expect(written()).toBe(first);

  const frame = run('apply');
  expect(frame).toContain('(stateful-program:program.js:3:23)');
  expect(fs.readFileSync(entries()[0], 'latin1')).toContain('from-apply');
  expect(run('apply')).toBe(frame);

  // V8 itself compares only the length of the source.
  write('two');
  expect(run('plan')).toBe('two');
});
