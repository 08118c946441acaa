import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import pins from './pins.json';
import { runTool } from './tool';

interface Pin {
  readonly spec: string;
  readonly integrity: string;
}

/** The npm packages that single executables are made from: Node for each platform, and postject, which puts a program into it. */
export const PINS: { readonly postject: Pin; readonly node: Readonly<Record<string, Pin>> } = pins;

/** A Node executable: its path, and the text of its licence. */
export interface NodeFiles {
  readonly program: string;
  licence(): string;
}

/** The pinned packages, unpacked in `cache`. They are large, so each is fetched when it is first needed. */
export class PinnedPackages {
  public constructor(private readonly cache: string, private readonly progress: (line: string) => void) {}

  public node(platform: string): NodeFiles {
    if (!Object.hasOwn(PINS.node, platform)) {
      throw new Error(`There is no Node for ${platform}. Use ${Object.keys(PINS.node).join(', ')}.`);
    }
    const directory = this.unpacked(PINS.node[platform]);
    const program = path.join(directory, 'bin', platform.startsWith('windows_') ? 'node.exe' : 'node');
    // The package for Windows has no licence file. All are the same release of Node.
    const licensed = (): string => (fs.existsSync(path.join(directory, 'LICENSE')) ? directory : this.unpacked(PINS.node.linux_amd64));
    return { program, licence: () => fs.readFileSync(path.join(licensed(), 'LICENSE'), 'utf8') };
  }

  public postject(): string {
    return path.join(this.unpacked(PINS.postject), 'dist/api.js');
  }

  private unpacked({ spec, integrity }: Pin): string {
    const directory = path.resolve(this.cache, spec);
    if (fs.existsSync(directory)) return directory;
    this.progress(`Fetching ${spec} with npm into ${this.cache}`);
    fs.mkdirSync(this.cache, { recursive: true });
    const cwd = fs.mkdtempSync(`${directory}.part`);
    try {
      runTool('npm', ['pack', spec, '--ignore-scripts', '--loglevel=error'], cwd);
      const [tarball] = fs.readdirSync(cwd);
      if (`sha512-${createHash('sha512').update(fs.readFileSync(path.join(cwd, tarball))).digest('base64')}` !== integrity) {
        throw new Error(`${spec} does not match the checksum that this package expects. Check which registry npm uses.`);
      }
      runTool('tar', ['-xzf', tarball], cwd);
      // Another build may have fetched it meanwhile.
      if (!fs.existsSync(directory)) fs.renameSync(path.join(cwd, 'package'), directory);
    } finally {
      fs.rmSync(cwd, { recursive: true });
    }
    return directory;
  }
}
