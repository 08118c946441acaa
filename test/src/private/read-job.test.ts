import * as fs from 'node:fs';
import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Command, StatefulMap, StatefulProvider } from 'cdktf-stateful';
import { findReadJob } from '../../../provider/resources/map-string/helper/read-job';
import * as lastSynth from '../../../provider/engine/last-synth';
import { directoryWith } from '../../support/directory';

/** Synthesizes a stack of `size` maps, and gives the data source of the first, which has the props. */
function readOf(size: number, propsOf: (stack: TerraformStack) => object = () => ({})): { program: string[]; query?: string } {
  const app = new App({ outdir: directoryWith({}) });
  const stack = new TerraformStack(app, 'test');
  new StatefulProvider(stack, 'stateful');
  const common = { desired: { a: '1' }, onRead: Command.shell('read'), onUpdate: Command.shell('update') };
  new StatefulMap(stack, 'first', { ...common, ...propsOf(stack) });
  new StatefulMap(stack, 'rest', { ...common, count: size - 1 });
  app.synth();
  const textOf = (file: string) => fs.readFileSync(`${app.outdir}/stacks/test/${file}`, 'utf8');
  jest.spyOn(lastSynth, 'readIfThere').mockImplementation(textOf);
  return JSON.parse(textOf('cdk.tf.json')).data.external.first;
}

afterEach(() => jest.restoreAllMocks());

test('in a large stack, the helper finds a literal read in the manifest, as Terraform would have given it', () => {
  const { program, query } = readOf(11, () => ({ desired: { text: '${a} "e\u0301"\n' }, environment: { NAME: '%{b}' } }));
  expect(query).toBeUndefined();
  expect(JSON.parse(findReadJob(program[2]))).toEqual({
    construct: 'stateful_map.first test/first', desired: { text: '${a} "\u00e9"\n' }, environment: { NAME: '%{b}' }, on_read: 'read',
  });
});

test('a read does not run with the manifest of another synth', () => {
  const { program } = readOf(11, () => ({ desired: { name: 'earlier' } }));
  readOf(11, () => ({ desired: { name: 'later' } }));
  expect(() => findReadJob(program[2])).toThrow(/from another synth/);
});

const token = (stack: TerraformStack) => new TerraformVariable(stack, 'variable', {}).stringValue;

test.each<[string, number, (stack: TerraformStack) => object]>([
  ['in a small stack', 10, () => ({})],
  ['with a token in the value', 11, (stack) => ({ desired: { a: token(stack) } })],
  ['with a token in an option', 11, (stack) => ({ environment: { A: token(stack) } })],
  ['for a sensitive value', 11, () => ({ sensitive: true })],
  ['for a read that may wait until apply', 11, (stack) => ({ dependsOn: [new StatefulMap(stack, 'other', { desired: {} })] })],
])('the query holds the whole job %s', (_, size, propsOf) => {
  const program = [expect.any(String), expect.stringContaining('"read"')];
  expect(readOf(size, propsOf)).toMatchObject({ program, query: expect.stringContaining('"desired"') });
});
