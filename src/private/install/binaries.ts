import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { PACKAGE_NAME } from '../package-name';
import { Prop } from '../prop';
import { BINARIES_INDEX, executablePath, writeIfChanged } from '../../../provider/install/mirror';
import { packageHash } from '../../../provider/install/zip';

const REBUILD = `Build it with \`npx --no ${PACKAGE_NAME} binaries\` (in a clone, \`npm run binaries\`).`;

interface Index {
  readonly version: string;
  /** The version of the provider in the npm package that has the same programs. */
  readonly builtFrom: string;
  /** SHA-256, by path in the mirror. */
  readonly checksums: Record<string, string | undefined>;
}

/** The single executables that synth copies into a stack, from a mirror that the `binaries` command wrote. */
export class Binaries {
  private readonly index: Index;

  public constructor(private readonly prop: Prop, private readonly mirror: string, public readonly platforms: string[], expected: string) {
    const file = path.join(mirror, BINARIES_INDEX);
    if (!fs.existsSync(file)) prop.refuse(`names the mirror ${mirror}, which has no ${BINARIES_INDEX}. ${REBUILD}`);
    this.index = JSON.parse(fs.readFileSync(file, 'utf8')) as Index;
    if (this.index.builtFrom !== expected) {
      prop.refuse(`names a mirror that was built from the provider ${this.index.builtFrom}, but this package has ${expected}. ${REBUILD}`);
    }
    if (platforms.length === 0) prop.refuse('has no platforms. Name those that Terraform runs on, such as "linux_amd64".');
    for (const platform of platforms) {
      const executable = executablePath(this.version, platform);
      if (this.index.checksums[executable] && fs.existsSync(path.join(mirror, executable))) continue;
      prop.refuse(`names the platform "${platform}", which ${mirror} does not have. ${REBUILD}`);
    }
  }

  public get version(): string {
    return this.index.version;
  }

  /** Terraform's `h1:` hash of each platform's directory. `init` would lock only its own platform, and then fail on the others. */
  public get lockHashes(): string[] {
    return this.platforms.map((platform) => {
      const file = executablePath(this.version, platform);
      return packageHash({ [path.posix.basename(file)]: this.index.checksums[file] as string });
    }).sort();
  }

  public copy(platform: string, destination: string): void {
    const file = executablePath(this.version, platform);
    const content = fs.readFileSync(path.join(this.mirror, file));
    if (createHash('sha256').update(content).digest('hex') !== this.index.checksums[file]) {
      this.prop.refuse(`names a mirror in which ${file} does not match its checksum. ${REBUILD}`);
    }
    writeIfChanged(destination, content, 0o755);
  }

  /** Copies the executables into a mirror and, like `addToMirror`, returns the directory of the version. */
  public addTo(mirror: string): string {
    const files = this.platforms.map((platform) => path.join(mirror, executablePath(this.version, platform)));
    files.forEach((file, index) => this.copy(this.platforms[index], file));
    const directory = path.join(files[0], '..', '..');
    for (const other of fs.readdirSync(directory).filter((name) => !this.platforms.includes(name))) {
      fs.rmSync(path.join(directory, other), { recursive: true });
    }
    return directory;
  }
}
