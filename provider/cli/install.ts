import * as os from 'node:os';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { addToMirror, PROVIDER_NAME, PROVIDER_NAMESPACE, providerVersion } from '../install/mirror';
import { CliCommand, UsageError } from './command';

export const install: CliCommand = {
  summary: 'Put the provider into a plugin directory, for plain HCL',
  help: `Usage: cdktf-stateful install [--dir MIRROR] [--as NAME]

Puts the provider into a plugin directory, as ${PROVIDER_NAMESPACE}/NAME. CDKTF apps do not need this.
Versions that are already there stay, because lock files may name them.

  --dir MIRROR  The plugin directory. Default: ~/.terraform.d/plugins, which Terraform and OpenTofu both search.
  --as NAME     The provider's name, with which its types start. Default: ${PROVIDER_NAME}.
                Under any other, it also has the types of terraform-provider-universe.`,

  run(args) {
    const { dir = userMirror(), as: name = PROVIDER_NAME } = parseArgs({
      args,
      options: { dir: { type: 'string' }, as: { type: 'string' } },
    }).values;
    if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name) || name.startsWith('terraform-')) {
      throw new UsageError(`--as "${name}" is not a provider name. Use lower-case letters, digits and dashes, with no "terraform-" first.`);
    }
    if (dir === '') {
      throw new UsageError('--dir is empty. Name a directory, or leave the option out.');
    }

    // This code runs bundled, from the directory that also holds the provider.
    const directory = addToMirror(__dirname, path.resolve(dir), name);
    console.log(`Installed the provider in ${directory}

Require it as below, then run \`terraform init\` (with -upgrade, if another version is locked):

terraform {
  required_providers {
    ${name} = {
      source  = "${PROVIDER_NAMESPACE}/${name}"
      version = "${providerVersion(__dirname)}"
    }
  }
}`);
  },
};

function userMirror(): string {
  const { APPDATA } = process.env;
  return process.platform === 'win32' && APPDATA
    ? path.join(APPDATA, 'terraform.d', 'plugins')
    : path.join(os.homedir(), '.terraform.d', 'plugins');
}
