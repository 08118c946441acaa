import * as path from 'node:path';
import { TERRAFORM, usualTools, workspace } from '../support';

const provider = path.join(__dirname, 'planning-provider.ts');
const flat = ({ output }: { output: string }) => output.replace(/[\s│]+/g, ' ');

const configuration = (user: string, sizes: Record<string, number | string>, rest = '') => `
terraform {
  required_providers { disks = { source = "example.com/acme/disks" } }
}
provider "disks" { user = "${user}" }
${Object.entries(sizes).map(([name, size]) => `resource "disks_disk" "${name}" {\n name = "${name}"\n size = ${size}\n}`).join('\n')}
${rest}`;

const OTHERS = `
data "disks_zone" "one" {}
ephemeral "disks_lease" "one" {}
action "disks_scrub" "one" {}
resource "terraform_data" "scrubbed" {
  lifecycle {
    action_trigger {
      events  = [after_create]
      actions = [action.disks_scrub.one]
    }
  }
}`;

test.each(usualTools())('$name follows a plan method, and shows warnings and refusals where they belong', async ({ terraform }) => {
  const place = workspace({ provider, terraform });
  const run = async (...args: Parameters<typeof configuration>) => {
    place.hcl(configuration(...args));
    return place.run(['apply', '-auto-approve', '-no-color']);
  };
  const disk = (name: string) => place.state().resources.find((each) => each.name === name)!.instances[0].attributes;

  const refused = flat(await run('bob', { a: 1, b: 2 }));
  expect(refused.match(/Error:/g)).toHaveLength(1);
  expect(refused).toMatch(/disks: configure failed with provider\[.*bob may not use \(secret\)/);
  expect(refused).not.toContain('provider.ts');

  const isCurrent = terraform === TERRAFORM;
  const first = await run('ann', { grows: 1, shrinks: 8, later: 4, wrong: 2 }, isCurrent ? OTHERS : '');
  expect(flat(first)).toContain('Apply complete!');
  expect(flat(first)).toContain('id = "grows.json" + label = "1 GB"');
  expect(flat(first)).toMatch(/Warning: disks_disk: One gigabyte is little with disks_disk.grows, .*? size = 1/);
  const others = isCurrent ? ['The zone is closing', 'Opened (secret)', 'Closed (secret)', 'Nothing to scrub'] : [];
  for (const said of ['The password expires soon', 'Created with (secret)', ...others]) expect(flat(first)).toContain(said);
  expect(first.output).not.toMatch(/token-from|key-of/);

  const { serial } = disk('grows');
  const sizes = { grows: 2, shrinks: 4, later: 'terraform_data.size.output', wrong: 3 };
  const size = 'resource "terraform_data" "size" { input = 2 }';
  place.write('mislabel-wrong', '');
  const second = flat(await run('ann', sizes, size));
  for (const name of ['shrinks', 'later']) expect(second).toContain(`disks_disk.${name} must be replaced`);
  expect(second).toMatch(/disks_disk.grows will be updated in-place.*?label = "1 GB" -> "2 GB"/);
  expect(second.match(/Error: .*? with/g)).toEqual(['Error: disks_disk: label is not as planned with']);
  expect([disk('grows'), disk('later'), disk('wrong')]).toMatchObject([{ serial }, { label: '2 GB' }, { label: 'other', size: 3 }]);

  // An output that differs from state is a reason to update.
  place.remove('mislabel-wrong');
  const repair = await place.plan();
  expect(repair.actions).toEqual({ 'disks_disk.wrong': 'update' });
  await place.apply([repair.file]);
  expect((await place.plan()).empty).toBe(true);

  expect(flat(await run('ann', { ...sizes, grows: 13 }, size))).toMatch(/plan failed with disks_disk.grows.*No disk has 13 GB/);
  expect(flat(await run('ann', {}, 'data "disks_disk" "one" { name = "grows" }'))).toContain('data.disks_disk: id is missing');
});
