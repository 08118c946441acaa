import * as fs from 'node:fs';
import * as path from 'node:path';
import { ownPlatform } from '../../install/mirror';
import { noticeOf, noticesOf } from '../../install/notices';
import { zipOf } from '../../install/zip';
import { describeProvider } from '../../sdk/runtime/describe';
import { docsOf, docsRoot } from './docs';
import { filesystemMirror, fullSources, networkMirror, releaseFiles, replacedBy } from './layout';
import { loadBundle } from './load';
import { writeOutput } from './output';
import { Contents, nodePackager, standalonePackager } from './packages';
import { detachedSignature } from './sign';

/** The arguments of `cdktf-stateful build`, with the same defaults. */
export interface BuildOptions {
  readonly entry?: string;
  readonly out?: string;
  /** With none, the provider is for this platform, and a standalone one may hold the running Node in place of the pinned one. */
  readonly platforms?: readonly string[];
  readonly runtime?: 'standalone' | 'node';
  /** The ID of a GPG key. */
  readonly sign?: string;
  readonly progress?: (line: string) => void;
}

export interface BuiltProvider {
  readonly source: string;
  readonly name: string;
  readonly version: string;
  /** The absolute path of the filesystem mirror. */
  readonly mirror: string;
}

/** Writes nothing until all is built. It must run from lib/bin, which holds the programs that go into a provider. */
export async function buildProvider(options: BuildOptions): Promise<BuiltProvider> {
  const { entry = 'provider.ts', out = 'dist', platforms = [], runtime = 'standalone', sign, progress = () => {} } = options;
  progress(`Checking ${entry}`);
  const { definition, code, inputs, archive } = await loadBundle(entry);
  const description = describeProvider(definition);
  const { source, name, version } = description;
  const docs = docsOf(definition, description, docsRoot(entry));
  // A key that cannot sign is reported before the slow part.
  if (sign !== undefined) detachedSignature(Buffer.alloc(0), sign);

  const contents: Contents = {
    programs: __dirname,
    executable: `terraform-provider-${name}_v${version}`,
    definition: code,
    api: archive?.(),
    notices: [...new Set([
      fs.readFileSync(path.join(__dirname, 'THIRD-PARTY-NOTICES.txt'), 'utf8'),
      noticeOf(path.join(__dirname, '../..')),
      ...noticesOf(inputs, path.dirname(fs.realpathSync(entry))),
    ])],
  };
  const packager = runtime === 'node' ? nodePackager(contents) : standalonePackager(contents, platforms.length > 0, progress);
  const packages = (platforms.length > 0 ? [...new Set(platforms)].sort() : [ownPlatform()]).map((platform) => {
    progress(`Building ${platform}`);
    const files = packager(platform);
    progress(`Compressing ${platform}`);
    return { platform, files, zip: zipOf(files) };
  });

  const releases = fullSources(source).map((full) => ({ source: full, name, version, packages }));
  progress(`${sign === undefined ? 'Writing' : 'Signing and writing'} ${out}`);
  const mirrors = releases.flatMap((release) => [...filesystemMirror(release), ...networkMirror(release, out)]);
  writeOutput(out, [...mirrors, ...releaseFiles(releases[0], sign), ...docs], releases.flatMap(replacedBy));
  return { source, name, version, mirror: path.resolve(out, 'mirror') };
}
