import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { COMPANIONS } from '../core/entry';
import { windowsLauncher } from './windows/launcher';
import { checksumsOf, PackageFile, packageHash, zipOf } from './zip';

/** No registry can answer for this host, on Terraform or on OpenTofu. */
export const PROVIDER_NAMESPACE = 'terraform.local/cdktf-stateful';
export const PROVIDER_NAME = 'stateful';
export const PROVIDER_SOURCE = `${PROVIDER_NAMESPACE}/${PROVIDER_NAME}`;

/** The mirror that Terraform looks for in its working directory. */
export const LOCAL_MIRROR = 'terraform.d/plugins';

/** In the root of a mirror of single executables: their version and checksums. */
export const BINARIES_INDEX = 'binaries.json';

const GO_ARCHITECTURES: Readonly<Record<string, string | undefined>> = { x64: 'amd64', ia32: '386' };

/** The mirror that Terraform and OpenTofu both look for in the user's directory. */
export function userMirror({ APPDATA, HOME }: NodeJS.ProcessEnv): string {
  return process.platform === 'win32' && APPDATA
    ? path.join(APPDATA, 'terraform.d', 'plugins')
    : path.resolve(HOME || os.homedir(), '.terraform.d', 'plugins');
}

/** The version of the provider in `programs`, the package's lib/bin. The build derives it from the provider's content. */
export function providerVersion(programs: string): string {
  return fs.readFileSync(path.join(programs, 'provider.version'), 'utf8');
}

/**
 * Copies the provider from `programs` into a filesystem mirror, and returns the directory of that version.
 * Terraform hashes and caches that directory, so it holds nothing that is particular to a stack, or to this machine.
 * It is installed for this machine's platform, and for `otherPlatforms`.
 */
export function addToMirror(programs: string, mirror: string, name: string, otherPlatforms: readonly string[] = []): string {
  const versionDirectory = path.join(mirror, PROVIDER_NAMESPACE, name, providerVersion(programs));
  for (const platform of new Set([...platforms(), ...otherPlatforms])) {
    const files = packageFiles(programs, name, platform);
    files.forEach((file) => writeIfChanged(path.join(versionDirectory, platform, file.name), file.content, file.mode));
  }
  return versionDirectory;
}

/**
 * As `addToMirror`, but as zip files, for a mirror that may be deleted. For an unpacked provider, Terraform puts only a link into its
 * plugin cache, so every user of the cache would depend on that mirror. Returns the zip files, and the hash for a lock file.
 */
export function packIntoMirror(programs: string, mirror: string): { archives: string[]; hash: string } {
  const version = providerVersion(programs);
  if (packed?.version !== version) {
    const files = packageFiles(programs, PROVIDER_NAME, ownPlatform());
    // Synth runs often, and compression would only slow it down.
    packed = { version, zip: zipOf(files, 0), hash: packageHash(checksumsOf(files)) };
  }
  const { zip, hash } = packed;
  const archives = platforms()
    .map((platform) => path.join(mirror, PROVIDER_SOURCE, `terraform-provider-${PROVIDER_NAME}_${version}_${platform}.zip`));
  archives.forEach((archive) => writeIfChanged(archive, zip));
  return { archives, hash };
}

let packed: { version: string; zip: Buffer; hash: string } | undefined;

function packageFiles(programs: string, name: string, platform: string): PackageFile[] {
  const file = (fileName: string, content: Buffer, mode = 0o644): PackageFile => ({ name: fileName, content, mode });
  const program = fs.readFileSync(path.join(programs, 'provider.js'));
  return [
    // Without it, Node would take the provider for an ES module inside an app that is one.
    file('package.json', Buffer.from('{"type":"commonjs"}\n')),
    ...COMPANIONS.map((companion) => file(companion, fs.readFileSync(path.join(programs, companion)))),
    ...platform.startsWith('windows_')
      ? [file('provider.js', program), file(`terraform-provider-${name}.exe`, windowsLauncher('provider.js'))]
      : [file(`terraform-provider-${name}`, program, 0o755)],
  ];
}

/** Replaces a file in one step, as a Terraform that is running may be about to read it. */
export function writeIfChanged(file: string, content: string | Buffer, mode = 0o644): void {
  if (!fs.existsSync(file) || !fs.readFileSync(file).equals(Buffer.from(content))) {
    const temporary = `${file}.${process.pid}.part`;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(temporary, content, { mode });
    fs.renameSync(temporary, file);
  } else if (mode & 0o100 && !(fs.statSync(file).mode & 0o100)) {
    // Archives and CI caches drop the executable bit.
    fs.chmodSync(file, mode);
  }
}

/** Where a mirror holds the single executable for a platform. */
export function executablePath(version: string, platform: string): string {
  return `${PROVIDER_SOURCE}/${version}/${platform}/terraform-provider-${PROVIDER_NAME}${platform.startsWith('windows_') ? '.exe' : ''}`;
}

/** Terraform's name for the platform that Node runs on. */
export function ownPlatform(): string {
  return `${process.platform === 'win32' ? 'windows' : process.platform}_${GO_ARCHITECTURES[process.arch] ?? process.arch}`;
}

function platforms(): string[] {
  const [system] = ownPlatform().split('_');
  // macOS and Windows emulate other processors, so Terraform's may not be Node's.
  const emulated = system === 'darwin' || system === 'windows' ? ['amd64', 'arm64'] : [];
  return [...new Set([ownPlatform(), ...emulated.map((architecture) => `${system}_${architecture}`)])];
}
