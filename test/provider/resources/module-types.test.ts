import * as fs from 'node:fs';
import * as path from 'node:path';
import { loadTypes } from '../../../provider/resources/typed/definitions';
import { checkOrigin, originOf } from '../../../provider/resources/typed/module-origin';
import { here } from '../process/support';

jest.mock('../../../provider/schema/load-documents', () => ({
  loadDocuments: () => jest.requireActual('../../../provider/documents'),
}));

const definitions = (handler: object, property = 'name') =>
  JSON.stringify({ types: { user: { schema: { type: 'object', properties: { [property]: { type: 'string' } } }, handler } } });
const MODULE = {
  'stateful.types.json': definitions({ module: 'user.mjs' }),
  'user.mjs': 'export { default } from "./lib/api.mjs";',
  'lib/api.mjs': 'export default {};',
};

const start = process.cwd();
beforeEach(() => process.chdir(here()));
afterEach(() => {
  process.chdir(start);
  delete process.env.TF_DATA_DIR;
  delete process.env.STATEFUL_USE_CURRENT_CODE;
});

function write(directory: string, files: Record<string, string>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(here(`${directory}/${name}`)), { recursive: true });
    fs.writeFileSync(here(`${directory}/${name}`), content);
  }
}

/** Installs each module in a directory that has its key for a name. */
function load(modules: Record<string, Record<string, string>>) {
  Object.entries(modules).forEach(([key, files]) => write(key, files));
  const Modules = [{ Key: '', Dir: '.' }, ...Object.keys(modules).map((Key) => ({ Key, Dir: Key }))];
  write(process.env.TF_DATA_DIR ?? '.terraform', { 'modules/modules.json': JSON.stringify({ Modules }) });
  return loadTypes('stateful');
}

test('modules that differ only in other files bring one type, from any data directory', async () => {
  process.env.TF_DATA_DIR = 'data';
  const types = await load({ b: { ...MODULE, 'main.tf': '' }, a: MODULE });
  expect(types).toMatchObject([{ name: 'user', directory: here('a'), modules: ['module.a', 'module.b'] }]);
});

test.each([
  ['schema', { 'stateful.types.json': definitions({ module: 'user.mjs' }, 'login') }],
  ['settings or code', { 'stateful.types.json': definitions({ module: 'user.mjs', environment: { HOST: 'b' } }) }],
  ['settings or code', { 'user.mjs': 'export default {};' }],
  ['settings or code', { 'lib/api.mjs': 'export default { other: 1 };' }],
])('a difference in the %s is an error that names both modules (%#)', async (difference, files) => {
  const detail = expect.stringMatching(new RegExp(`module.a \\(.* module.b.module.c \\(.*in the ${difference}\\.`));
  await expect(load({ 'a': MODULE, 'b.c': { ...MODULE, ...files } })).rejects.toMatchObject({ detail });
});

test('the root module may repeat a module\'s type, but not define it differently', async () => {
  write('.', { 'stateful.types.json': definitions({ module: 'a/user.mjs' }) });
  expect(await load({ a: MODULE })).toMatchObject([{ directory: here() }]);

  write('.', { 'stateful.types.json': definitions({ module: 'a/lib/api.mjs' }) });
  await expect(load({ a: MODULE })).rejects.toMatchObject({
    summary: 'The type "user" has two different definitions',
    detail: expect.stringMatching(/stateful\.types\.json and in module\.a \(a\/stateful\.types\.json\).*keep it in only one place/),
  });

  fs.rmSync(here('stateful.types.json'));
  expect(await load({ a: MODULE })).toMatchObject([{ directory: here('a') }]);
});

test('a type whose files are gone is remembered without its handler, until it is defined again', async () => {
  await load({ a: MODULE });
  fs.rmSync(here('a'), { recursive: true });
  const [gone] = await load({ a: {} });
  expect([gone.goneWithModule, gone.settings.handler]).toEqual(['module.a', undefined]);
  expect((await load({ b: MODULE })).map(({ goneWithModule }) => goneWithModule)).toEqual([undefined]);
});

test('an object accepts an upgraded or a renamed module, and both at once only when told to', async () => {
  const stored = originOf((await load({ a: MODULE }))[0]);
  const upgraded = { ...MODULE, 'lib/api.mjs': 'export default { other: 1 };' };
  const open = async (modules: Parameters<typeof load>[0]) => checkOrigin('stateful_user', 'alice', stored, (await load(modules))[0]);
  await expect(open({ a: upgraded })).resolves.toBeUndefined();
  await expect(open({ b: MODULE })).resolves.toBeUndefined();
  await expect(open({ b: upgraded })).rejects.toThrow('belongs to another definition');
  process.env.STATEFUL_USE_CURRENT_CODE = '1';
  await expect(open({ b: upgraded })).resolves.toBeUndefined();
});
