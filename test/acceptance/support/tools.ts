import * as fs from 'node:fs';
import * as path from 'node:path';

export { ACCOUNT } from '../../support/account';

export const ROOT = path.resolve(__dirname, '../../..');

/** The path of something that `npm test` installs into .tools. */
export function tool(file: string): string {
  const location = path.join(ROOT, '.tools', file);
  if (!fs.existsSync(location)) {
    throw new Error(`${location} is missing. Run the tests with \`npm test -- PATTERN\`, which installs it.`);
  }
  return location;
}

export const TERRAFORM = tool('terraform/bin/terraform');
export const TERRAFORM_OLD = tool('terraform-old/bin/terraform');
export const TOFU = tool('opentofu/bin/tofu');

/** For `test.each`, with `$name` in the title. */
export const ALL_TOOLS = [
  { name: 'Terraform', terraform: TERRAFORM },
  { name: 'the oldest Terraform', terraform: TERRAFORM_OLD },
  { name: 'OpenTofu', terraform: TOFU },
];

/** Whether slow tests run in every variant, as they do before a release. */
export const IS_THOROUGH = process.env.STATEFUL_TEST_ALL_TOOLS === '1';

/** For a slow test: the current Terraform and the tools named here. `STATEFUL_TEST_ALL_TOOLS=1` runs it on all of them. */
export function usualTools(...others: ('the oldest Terraform' | 'OpenTofu')[]): typeof ALL_TOOLS {
  const names: string[] = ['Terraform', ...others];
  return ALL_TOOLS.filter(({ name }) => IS_THOROUGH || names.includes(name));
}

const installation = process.env.STATEFUL_TEST_INSTALLATION!;

/** What `npm pack` made of this checkout, and where that is installed. */
export const TARBALL = path.join(installation, 'cdktf-stateful.tgz');
export const PACKAGE = path.join(installation, 'node_modules/cdktf-stateful');
export const CLI = path.join(PACKAGE, 'lib/bin/cli.js');
