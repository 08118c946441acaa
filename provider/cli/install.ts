import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { installWarnings } from '../install/cli-configuration';
import { addToMirror, ownPlatform, PROVIDER_NAME, PROVIDER_NAMESPACE, providerVersion, userMirror } from '../install/mirror';
import { CliCommand, UsageError } from './command';

const PLATFORM = /^((linux|freebsd|openbsd|solaris)_(amd64|arm64|arm|386|s390x|ppc64le)|(darwin|windows)_(amd64|arm64))$/;

export const install: CliCommand = {
  summary: 'Put the provider into a plugin directory, for plain HCL',
  help: `Usage: cdktf-stateful install [--dir MIRROR] [--as NAME] [--platform OS_ARCH]...

Puts the provider into a plugin directory, as ${PROVIDER_NAMESPACE}/NAME. CDKTF apps do not need this.
Versions that are already there stay, because lock files may name them.

  --dir MIRROR  The plugin directory. Default: ~/.terraform.d/plugins, which Terraform and OpenTofu both search.
  --as NAME     The provider's name, which is the prefix of its resource types. Default: ${PROVIDER_NAME}.
                Under any other name, the provider also has the resource types of terraform-provider-universe.
  --platform OS_ARCH
                Install it for this platform too, such as darwin_arm64, so that a lock file can cover it. May be repeated.`,

  run(args) {
    const { dir = userMirror(process.env), as: name = PROVIDER_NAME, platform: platforms = [] } = parseArgs({
      args,
      options: { dir: { type: 'string' }, as: { type: 'string' }, platform: { type: 'string', multiple: true } },
    }).values;
    if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name) || name.startsWith('terraform-')) {
      throw new UsageError(`--as "${name}" is not a provider name. Use lower-case letters, digits and dashes, with no "terraform-" first.`);
    }
    if (dir === '') {
      throw new UsageError('--dir is empty. Name a directory, or leave the option out.');
    }
    const unknown = platforms.find((platform) => !PLATFORM.test(platform));
    if (unknown !== undefined) {
      throw new UsageError(`--platform "${unknown}" is not a platform. Give one for each option, such as linux_amd64 or darwin_arm64.`);
    }

    const mirror = path.resolve(dir);
    // This code runs bundled, from the directory that also holds the provider.
    const directory = addToMirror(__dirname, mirror, name, platforms);
    console.log(`Installed the provider in ${directory}
${platforms.length > 0 ? lockAdvice(mirror, name, platforms) : ''}
Require it as below, then run \`terraform init\` (with -upgrade, if another version is locked):

terraform {
  required_providers {
    ${name} = {
      source  = "${PROVIDER_NAMESPACE}/${name}"
      version = "${providerVersion(__dirname)}"
    }
  }
}`);
    installWarnings(process.env, mirror, process.cwd()).forEach((warning) => console.error(`\nWarning: ${warning}`));
  },
};

/** `providers lock` ignores the CLI configuration and the default mirrors, so it must be given this one. */
function lockAdvice(mirror: string, name: string, platforms: readonly string[]): string {
  const options = [...new Set([ownPlatform(), ...platforms])].map((platform) => `-platform=${platform}`).join(' ');
  return `
To lock it for these platforms, run this in your configuration's directory:

  terraform providers lock -fs-mirror="${mirror}" ${options} ${PROVIDER_NAMESPACE}/${name}
`;
}
