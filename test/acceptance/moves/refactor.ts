import * as fs from 'node:fs';
import * as path from 'node:path';
import { CLI } from '../support';
import { CdktfApp } from '../support/cdktf-app';

export const source = (name: string) => fs.readFileSync(path.join(__dirname, name), 'utf8');

/** Takes app.ts or app.py through its stages. `synth` is the command that runs it. */
export async function refactor(app: CdktfApp, synth: string[], env = {}): Promise<void> {
  app.copyExample('typed').write('store/.keep', '');
  const [one, two] = ['one', 'two'].map((name) => `cdktf.out/stacks/${name}`);
  const stage = (number: number) => app.run([...synth, String(number)], { ...app.env, ...env });
  const apply = async (stack: string) => (await app.terraform(stack, ['apply', '-auto-approve'])).stdout;
  const move = (...args: string[]) => app.run([process.execPath, CLI, 'move', one, two, ...args]);
  const files = () => ['store', 'users'].flatMap((directory) => fs.readdirSync(app.path(directory))
    .map((name) => [name, fs.statSync(app.path(`${directory}/${name}`)).ctimeMs]));
  const state = (stack: string) => JSON.parse(app.read(`terraform.${stack}.tfstate`));
  const ids = (stack: string) => (state(stack).resources as { mode: string; instances: { attributes: { id?: string } }[] }[])
    .filter(({ mode }) => mode === 'managed').flatMap(({ instances }) => instances.map(({ attributes }) => attributes.id)).sort();
  const real = [{ name: 'single' }, { name: 'manyb' }];

  await stage(0);
  await app.terraform(one, ['init']);
  await apply(one);
  expect(state('one').outputs.real.value).toEqual(real);
  const before = [files(), app.read('events'), ids('one')];
  expect(files()).toHaveLength(16);

  await stage(1);
  expect(await apply(one)).toMatch(/ 0 added, \d+ changed, 0 destroyed/);
  expect([files(), app.read('events'), ids('one')]).toEqual(before);

  await stage(2);
  for (const stack of [one, two]) await app.terraform(stack, ['init']);
  expect((await move('--dry-run')).stdout).toMatch(/^Would move[^]*stateful_receipt\.service_string/);
  expect((await move()).stdout).not.toContain('Neither stack');
  expect(await apply(one)).toContain('0 added, 0 changed, 0 destroyed');
  expect(await apply(two)).toMatch(/ 0 added, \d+ changed, 0 destroyed/);
  expect([files(), app.read('events'), ids('two')]).toEqual(before);
  expect(state('two').outputs.real.value).toEqual(real);
  await expect(move()).rejects.toThrow('Nothing in the state');

  await app.terraform(two, ['destroy', '-auto-approve', '-refresh=false']);
  expect(files().map(([name]) => name)).toEqual(['.keep']);
}
