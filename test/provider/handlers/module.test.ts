import { App } from 'cdktf';
import { open, provider, write } from './support';
import { bundleFile } from '../../../src/private/stack/assets';
import { Prop } from '../../../src/private/prop';
import { failure, here } from '../process/support';

const request = { id: '1', desired: {} };

function bundle(files: Record<string, string>, checkout = 'app') {
  const [entry] = Object.entries(files).map(([name, text]) => write(`${checkout}/${name}`, text));
  const previous = process.cwd();
  process.chdir(here(checkout));
  try {
    return bundleFile(new Prop(new App({ outdir: here('out') })), entry);
  } finally {
    process.chdir(previous);
  }
}

function load(files: Record<string, string>, options = {}) {
  const { content, sourceMap } = bundle(files);
  write('handler.mjs.map', sourceMap);
  return open({ handler: { module: write('handler.mjs', content) } }, options);
}

const DEPENDENCY = { 'node_modules/dep/index.js': 'module.exports = () => require("path").basename("a/b") + typeof __dirname;' };

test.each([
  ['a.ts', 'import dep from "dep"; const v: string = await dep(); export default { read: () => ({ v }) };'],
  ['a.cts', 'import dep = require("dep"); export = { read: () => ({ v: dep() }) };'],
  ['a.mjs', 'import dep from "dep"; const __dirname = dep(); export const read = () => ({ v: __dirname });'],
  ['a.js', 'import dep from "dep"; export default new class { v = dep(); read() { return { v: this.v }; } };'],
  ['a.cjs', 'module.exports = { read: () => ({ v: require("dep")() }) };'],
  ['b.js', 'exports.__esModule = true; exports.default = { read: () => ({ v: require("dep")() }) };'],
])('%s runs with a CommonJS dependency, and bundles the same anywhere', async (name, text) => {
  const files = { [name]: text, ...DEPENDENCY };
  expect(await (await load(files)).read(request)).toEqual({ v: 'bstring' });
  expect(bundle(files, 'some/other checkout')).toEqual(bundle(files));
});

test('a comment is no part of what state keeps', () => {
  const [plain, commented] = ['', '// A note.\n'].map((comment) => bundle({ 'a.ts': `${comment}export const read = () => ({});` }));
  expect(commented.path).toBe(plain.path);
  expect(commented.sourceMap).not.toBe(plain.sourceMap);
});

test('an error has the frames of the source, and what was logged', async () => {
  const lifecycle = await load({
    'src/a.ts': 'import { fail } from "./b";\nexport default { read() {\n console.log("{ %d", 5);\n fail(); } };',
    'src/b.ts': 'type A = 1;\n\nexport function fail() { throw new Error("no luck", { cause: new Error("deep") }); }',
  });
  const message = await failure(lifecycle.read(request));
  expect(message).toMatch(/module failed: no luck[^]*\{ 5\n.*\(src\/b\.ts:3:\d+\)\n.*\(src\/a\.ts:4:\d+\)\n.*Caused by: deep/);
  expect(message).not.toMatch(/handler\.mjs|host\.js/);
});

test('what a module prints is only log', async () => {
  let logged = '';
  const text = 'exports.read = () => { console.log(\'{"call":2,"result":null}\'); process.stdout.write("{"); return { a: "b" }; };';
  const lifecycle = await load({ 'a.js': text }, { log: (part: string) => (logged += part) });
  expect(await lifecycle.read(request)).toEqual({ a: 'b' });
  expect(logged).toContain('{"call":2,"result":null}\n');
});

test('update stands in for create, and for nothing else', async () => {
  const lifecycle = await load({ 'a.js': 'export default { update: (c) => ({ keys: Object.keys(c).sort().join() }) };' });
  expect((['create', 'read', 'update', 'delete'] as const).filter((event) => lifecycle.can(event))).toEqual(['create', 'update']);
  expect(await lifecycle.change('create', { desired: null })).toEqual({ keys: 'desired,environment,log,outputs,secrets,signal' });
});

test.each([
  ['export default { read() {} };', /gave no result[^]*null if the object is gone/],
  ['export default { read: () => ({ a: [NaN] }) };', /a\[0\] is NaN/],
  ['export default { read() { throw "text"; } };', /failed: text/],
  ['export default { read: () => new Promise(() => Promise.reject(new Error("stray"))) };', /cannot finish after an uncaught error: stray/],
  ['export default { read: () => ({}), remove() {} };', /has remove but no delete/],
  ['export default new class { read() {} onUpdate() {} };', /has onUpdate but no update/],
  ['export default 5;', /default export must be an object/],
  ['throw new Error("at load");', /at load[^]*a\.js:1/],
])('%s is an error, never gone', async (text, message) => {
  expect(await failure(load({ 'a.js': text }).then((lifecycle) => lifecycle.read(request)))).toMatch(message);
});

test('large integers keep every digit', async () => {
  const lifecycle = await load({ 'a.js': 'export const read = ({ desired }) => ({ big: desired.big + 1n, small: desired.small + 1 });' });
  const real = await lifecycle.read({ desired: provider.parseJson('{"big":9007199254740993000,"small":1}') });
  expect(provider.writeJson(real as never)).toBe('{"big":9007199254740993001,"small":2}');
});

test('a source that does not compile is refused with its line', () => {
  expect(() => bundle({ 'a.ts': '\nimport "./missing";' })).toThrow(/a\.ts:2: Could not resolve/);
});
