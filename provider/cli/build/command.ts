import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { PINS } from '../../install/standalone/pinned';
import { CliCommand, UsageError } from '../command';
import { requirementOf } from './docs';
import { buildProvider } from './index';

const STANDALONE_PLATFORMS = Object.keys(PINS.node);
const PLATFORM = /^(linux|darwin|windows|freebsd|openbsd|solaris)_(amd64|arm64|arm|386|ppc64le|s390x)$/;

export const build: CliCommand = {
  summary: 'Build a provider of your own, with its mirrors, release files and docs',
  help: `Usage: cdktf-stateful build [ENTRY] [--out DIR] [--platform OS_ARCH]... [--runtime standalone|node] [--sign KEY_ID]

Checks and builds the provider that the file ENTRY exports. The default ENTRY is provider.ts.

  --out DIR           Where to write the directories mirror, network-mirror, release and docs. Default: dist.
                      The mirrors keep earlier versions.
  --platform OS_ARCH  One of ${STANDALONE_PLATFORMS.join(', ')}. Can be repeated.
                      Default: this platform.
  --runtime RUNTIME   With standalone, the default, the provider contains Node. With node, it needs Node 20 or later on the PATH.
  --sign KEY_ID       Signs the release's checksums with this GPG key, as registries require.`,

  async run(args) {
    const { positionals, values: { out, platform: platforms = [], runtime = 'standalone', sign } } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        out: { type: 'string' }, platform: { type: 'string', multiple: true }, runtime: { type: 'string' }, sign: { type: 'string' },
      },
    });
    if (positionals.length > 1) throw new UsageError(`Name one entry, not ${positionals.length}.`);
    if (runtime !== 'standalone' && runtime !== 'node') throw new UsageError(`--runtime "${runtime}" is unknown. Use standalone or node.`);
    if (out === '' || sign === '') throw new UsageError(`--${out === '' ? 'out' : 'sign'} is empty. Give it a value, or leave it out.`);
    const unknown = platforms.find((platform) => !(runtime === 'node' ? PLATFORM.test(platform) : STANDALONE_PLATFORMS.includes(platform)));
    if (unknown !== undefined) throw new UsageError(`--platform "${unknown}" cannot be built. Use ${STANDALONE_PLATFORMS.join(', ')}.`);

    const progress = (line: string): void => console.error(line);
    const { source, name, version, mirror } = await buildProvider({ entry: positionals[0], out, platforms, runtime, sign, progress });
    console.log(`Built ${source} ${version} in ${path.dirname(mirror)}

Require it as below, then run \`terraform init -plugin-dir=${/^[\w/.-]+$/.test(mirror) ? mirror : `"${mirror}"`}\`:

${requirementOf({ source, name, version })}

If a configuration has used an earlier build of ${version}, first remove this provider from its .terraform.lock.hcl.`);
  },
};
