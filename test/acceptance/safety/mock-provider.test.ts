import * as path from 'node:path';
import { addConstruct } from './support/constructs';
import { blockOf, definitionsOf } from './support/hcl';
import { addressOf, isTyped, members } from './support/members';
import { programs } from './support/programs';
import { ALL_TOOLS, installProvider, REQUIRED_PROVIDERS, TERRAFORM_OLD, usualTools, workspace } from '../support';

const all = members('mocked', ['hcl_map', 'hcl_string', 'hcl_commands', 'hcl_module', 'defined'], { desired: { size: '${var.size}' } });

const run = (name: string, command: string, size: string) => `run "${name}" {
  command = ${command}
  variables { size = "${size}" }
  ${all.map((member) => `assert {
    condition     = strcontains(jsonencode(${addressOf(member)}.${isTyped(member) ? 'size' : 'desired'}), "${size}")
    error_message = "${member.name} does not have the size."
  }`).join('\n')}
}\n`;

/** A mock fills each computed attribute, `memo` too, with random text. The later runs and the clean-up start from that state. */
const TESTS = `mock_provider "stateful" {}
${run('create', 'apply', 'small')}${run('plan', 'plan', 'large')}${run('update', 'apply', 'large')}`;

// The oldest Terraform has no mock providers.
test.each(ALL_TOOLS.filter(({ terraform }) => terraform !== TERRAFORM_OLD))(
  'with $name, a test with mock_provider passes, and runs no command',
  async ({ terraform }) => {
    const space = workspace({ terraform, files: { ...programs(), 'main.tftest.hcl': TESTS } });
    space.env.STORE = space.directory;
    installProvider(space);
    space.write('stateful.types.json', definitionsOf(all.filter(isTyped), space.directory));
    space.hcl(`${REQUIRED_PROVIDERS}variable "size" {}\n${all.map((member) => blockOf(member, space.directory)).join('')}`);
    const { output } = await space.runToSuccess(['test', '-no-color']);
    expect(output).toContain('3 passed, 0 failed');
    expect(output).not.toContain('Error');
    expect(space.exists('events')).toBe(false);
  },
);

test.each(usualTools().filter(({ terraform }) => terraform !== TERRAFORM_OLD))(
  'with $name, a mocked map or string construct runs no command either',
  async ({ terraform }) => {
    const space = workspace({ terraform, files: programs() });
    space.env.STORE = space.directory;
    space.synth((stack) => members('mocked', ['map', 'string']).forEach((member) => addConstruct(stack, member)));
    space.write(path.join(space.stackDirectory, 'main.tftest.hcl'), 'mock_provider "stateful" {}\nrun "create" {}\nrun "again" {}\n');

    const { output } = await space.runToSuccess(['test', '-no-color']);
    expect([output.includes('2 passed, 0 failed'), space.exists('events')]).toEqual([true, false]);
  },
);
