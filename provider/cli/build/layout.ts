import * as path from 'node:path';
import { checksumsOf, PackageFile, packageHash } from '../../install/zip';
import { jsonFile, OutputFile, readJsonObject } from './output';
import { detachedSignature } from './sign';
import { sha256 } from '../../core/sha256';

export interface Release {
  /** HOST/NAMESPACE/NAME. */
  readonly source: string;
  readonly name: string;
  readonly version: string;
  readonly packages: readonly { readonly platform: string; readonly files: readonly PackageFile[]; readonly zip: Buffer }[];
}

const MANIFEST = { version: 1, metadata: { protocol_versions: ['6.0'] } };

const prefixOf = ({ name, version }: Release): string => `terraform-provider-${name}_${version}_`;
const zipName = (release: Release, platform: string): string => `${prefixOf(release)}${platform}.zip`;

/** A source with no host means the default registry, and Terraform and OpenTofu each have their own. */
export function fullSources(source: string): string[] {
  return source.split('/').length === 3 ? [source] : [`registry.terraform.io/${source}`, `registry.opentofu.org/${source}`];
}

/** The path prefixes under which a build deletes the files of earlier builds. Only the mirrors keep other versions. */
export function replacedBy(release: Release): string[] {
  const { source, name, version } = release;
  return [`mirror/${source}/${version}/`, `network-mirror/${source}/${prefixOf(release)}`, `release/terraform-provider-${name}_`, 'docs/'];
}

/** The unpacked layout, whose directories also serve for `dev_overrides`. */
export function filesystemMirror({ source, version, packages }: Release): OutputFile[] {
  return packages.flatMap(({ platform, files }) =>
    files.map((file) => ({ ...file, name: `mirror/${source}/${version}/${platform}/${file.name}` })));
}

/** Each index file is written after the files that it lists, because a server may be serving the directory. */
export function networkMirror(release: Release, out: string): OutputFile[] {
  const { source, version, packages } = release;
  const directory = `network-mirror/${source}`;
  const archives = packages.map(({ platform, files, zip }) =>
    [platform, { url: zipName(release, platform), hashes: [packageHash(checksumsOf(files)), `zh:${sha256(zip)}`] }] as const);
  const index = readJsonObject(path.join(out, directory, 'index.json'));
  const versions = Object.entries({ [version]: {}, ...index.versions as object }).sort(([a], [b]) => (a < b ? -1 : 1));
  return [
    ...packages.map(({ platform, zip }) => ({ name: `${directory}/${zipName(release, platform)}`, content: zip })),
    { name: `${directory}/${version}.json`, content: jsonFile({ archives: Object.fromEntries(archives) }) },
    { name: `${directory}/index.json`, content: jsonFile({ ...index, versions: Object.fromEntries(versions) }), merged: true },
  ];
}

/** The release files that a Terraform registry requires. `key` is the GPG key that signs the checksums. */
export function releaseFiles(release: Release, key?: string): OutputFile[] {
  const prefix = prefixOf(release);
  const files = [
    ...release.packages.map(({ platform, zip }) => ({ name: zipName(release, platform), content: zip })),
    { name: `${prefix}manifest.json`, content: jsonFile(MANIFEST) },
  ];
  const checksums = Buffer.from(files.map(({ name, content }) => `${sha256(content)}  ${name}\n`).join(''));
  files.push({ name: `${prefix}SHA256SUMS`, content: checksums });
  if (key !== undefined) files.push({ name: `${prefix}SHA256SUMS.sig`, content: detachedSignature(checksums, key) });
  return files.map(({ name, content }) => ({ name: `release/${name}`, content }));
}
