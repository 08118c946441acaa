import { TerraformOutput, TerraformStack } from 'cdktf';
import { NullProvider } from '@cdktf/provider-null/lib/provider';
import { Resource } from '@cdktf/provider-null/lib/resource';
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { startProgram } from '../../testing/program';
import { ALL_TOOLS, scratchDirectory, steps, workspace } from './support';
import { until } from './support/objects';

const triggeredBy = (value: string) => (stack: TerraformStack) => {
  new NullProvider(stack, 'null');
  const resource = new Resource(stack, 'thing', { triggers: { value } });
  new TerraformOutput(stack, 'value', { value: resource.triggers });
};

test.each(ALL_TOOLS)('a copy of a workspace plans against the same state on $name', async ({ terraform }) => {
  const original = workspace({ terraform });
  original.synth(triggeredBy('a'));
  await original.apply();
  expect(original.outputs()).toEqual({ value: { value: 'a' } });

  const copy = original.copy();
  copy.synth(triggeredBy('b'));
  expect((await copy.plan()).actions).toEqual({ 'null_resource.thing': 'replace' });
});

// The provisioner ignores the signal. Its death could otherwise end the apply before Terraform has noticed its own.
test('interrupt reaches a running apply', async () => {
  const slow = workspace();
  slow.hcl(`resource "terraform_data" "slow" {
    provisioner "local-exec" { command = "trap '' INT; touch started; exec sleep 60" }
  }`);
  const apply = await slow.start(['apply', '-auto-approve', '-no-color']);
  await until(() => slow.exists('started'), 'the provisioner has started');
  apply.interrupt();
  expect(await apply.done).toMatchObject({ exitCode: 1, output: expect.stringContaining('Interrupt received') });
});

test('a program\'s output is whole, though this process is busy as it ends', async () => {
  const block = (ms: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const program = startProgram(['sh', '-c', 'sleep 0.2; echo last words'], '.', {});
  // Node learns of both exits together, before it has read the words.
  spawn('echo').on('exit', () => setImmediate(block, 1100)).stdout.on('data', () => block(300));
  block(100);
  expect((await program.done).output).toBe('last words\n');
});

test('steps fail on a plan that is not empty after the apply, and still destroy', async () => {
  const receipt = path.join(scratchDirectory(), 'destroyed');
  const hcl = `resource "terraform_data" "restless" {
    input = uuid()
    provisioner "local-exec" {
      when    = destroy
      command = "touch '${receipt}'"
    }
  }`;
  await expect(steps({ steps: [{ name: 'restless', hcl }] }))
    .rejects.toThrow(/Step 1 of 1 \(restless\) failed: The plan after the apply is not empty.*terraform_data.restless will be updated/s);
  expect(fs.existsSync(receipt)).toBe(true);
});

test.each([
  [{ expectActions: {} }, /but the plan has\n {2}terraform_data.a: create/],
  [{ expectError: /boom/ }, /Expected an error that matches \/boom\/, but the apply succeeded/],
  [{ expectError: /boom/, hcl: 'output "a" { value = var.missing }' }, /but got another.*undeclared input variable/s],
  [{ expectOutput: /boom/ }, /Expected output that matches \/boom\/.*Apply complete/s],
  [{ expectNonEmptyPlan: true }, /Expected changes in the plan after the apply/],
])('steps fail when %p is not met', async (expectation, message) => {
  await expect(steps({ steps: [{ hcl: 'resource "terraform_data" "a" {}', ...expectation }] })).rejects.toThrow(message);
});
