import * as path from 'node:path';
import { DataResource, TerraformVariable } from 'cdktf';
import { Command, Secret } from 'cdktf-stateful';
import { FILE, fileMap, fileString } from './support';
import { usualTools, workspace } from '../support';
import { expectRan } from '../support/objects';
import { unzipped } from '../support/zip';

test.each(usualTools('the oldest Terraform'))('$name shows no sensitive value', async ({ terraform }) => {
  const space = workspace({ terraform });
  const onUpdate = Command.shell(`${FILE.write}; cat "$NAME" "$STATEFUL_CONTEXT"; test ! -f fail`);
  const synth = (version) => space.synth((stack) => {
    const variable = new TerraformVariable(stack, 'password', { type: 'string', sensitive: true, default: `hush"variable${version}` });
    const late = new DataResource(stack, 'late', { input: { version } });
    fileMap(stack, 'flagged', { key: `hush\nflagged${version}` }, { sensitive: true, onUpdate, dependsOn: [late] });
    fileString(stack, 'text', `hush-text${version}`, { sensitive: true, onUpdate });
    fileMap(stack, 'marked', { key: variable.stringValue, other: 'plain' }, { onUpdate });
  });
  const names = ['flagged', 'text', 'marked'];
  const run = async (command, exitCode, event) => {
    const result = await space.run([command, '-auto-approve', '-no-color']);
    expect(result.output).not.toContain('hush');
    expect(result.exitCode === exitCode || result.output).toBe(true);
    expectRan(space, ...names.map((name) => `${event} ${name}`));
  };

  synth(1);
  await run('apply', 0, 'create');
  names.forEach((name) => space.write(name, '{"key":"hush-drifted"}'));
  await run('apply', 0, 'update');
  synth(2);
  space.write('fail', '');
  await run('apply', 1, 'update');
  await run('destroy', 0, 'delete');
});

test('secrets reach commands, as they are now, and nothing else', async () => {
  const space = workspace({ env: { TF_LOG: 'trace' } });
  const rotate = (version) => {
    space.env.TOKEN = `s3cr3t-variable-${version}`;
    space.write('token', `s3cr3t-file-${version}\n`);
    space.write('vault', `s3cr3t-command-${version}\n`);
  };
  const blurt = `echo "$A $B $C" > "got-$STATEFUL_EVENT"; echo "told $A $B $C" >&2; ps -A -ww -o args >> processes
    printf %.5s "$A" >&2; sleep 0.05; echo "\${A#?????}" >&2`;
  rotate(1);
  space.synth((stack) => fileMap(stack, 'thing', { a: '1' }, {
    secrets: { A: Secret.fromEnvironment('TOKEN'), B: Secret.fromFile('token'), C: Secret.fromCommand(Command.shell('cat vault')) },
    ignoreDrift: ['echo'],
    onUpdate: Command.shell(`${blurt}; echo "$B"; ${FILE.write}`),
    onRead: Command.shell(`${blurt}; test -f thing || exit 44; test -f garble && echo "$C"; echo "{\\"a\\":1,\\"echo\\":\\"$A $B $C\\"}"`),
    onDelete: Command.shell(`${blurt}; ${FILE.remove}`),
  }));
  const expectClean = (text: string) => expect(text.match(/.{0,200}s3cr3t.{0,50}/g)).toBeNull();
  const got = (version) => `s3cr3t-variable-${version} s3cr3t-file-${version} s3cr3t-command-${version}\n`;

  const created = await space.apply();
  expect(created.output).toMatch(/\[TRACE\][^]*\(local-exec\): told /);
  expectClean(created.output);
  expect(space.read('got-create')).toBe(got(1));

  rotate(2);
  const plan = await space.plan();
  expect(plan.empty).toBe(true);
  const planned = unzipped(plan.file);
  expect(planned).toContain('echo\\":');
  [plan.output, planned, space.read('terraform.tfstate')].forEach(expectClean);
  const synthesized = ['cdk.tf.json', '.stateful/manifest.json'].map((file) => space.read(path.join(space.stackDirectory, file)));
  synthesized.forEach(expectClean);

  space.write('garble', '');
  const failed = await space.run(['plan', '-no-color']);
  expect(failed.output).toContain('read failed');
  expectClean(failed.output);
  space.remove('garble');

  expectClean((await space.destroy()).output);
  expect(space.read('got-delete')).toBe(got(2));
  expect(space.read('processes')).toContain('terraform');
  expectClean(space.read('processes').replace(/.*s3cr3t(?!-(variable|file|command)-\d).*/g, ''));
});
