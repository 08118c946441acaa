import * as fs from 'node:fs';
import { join, relative, sep } from 'node:path';
import { BundleFile, IGNORE_FILE, nameLargest, staysInside, writeArchive } from './archive';
import { BundleRules, isTerraformFile, looksSecret } from './rules';
import { DiagnosticError, messageOf } from '../diagnostic';
import { formatBytes, MAX_BUNDLE_BYTES, MAX_BUNDLE_FILES } from '../limits';

/** The search stops after this many files and directories, so that a huge tree is rejected quickly. */
const MAX_VISITS = 5 * MAX_BUNDLE_FILES;

const LEAVE_OUT = `list it in a file ${IGNORE_FILE} at the top of the bundle`;

interface Found {
  readonly name: string;
  /** With no symbolic link in it. */
  readonly path: string;
  readonly stats: fs.Stats;
}

/** The archive of a directory. `outdir`, where synth writes, is left out. Throws a `DiagnosticError`. */
export function packBundle(directory: string, outdir?: string): Buffer {
  try {
    return writeArchive(new Packer(directory, outdir).files());
  } catch (error) {
    if (error instanceof DiagnosticError) throw error;
    const fix = 'Give a directory that can be read, by its path from the app\'s directory (in HCL, Terraform\'s).';
    throw new DiagnosticError(`Cannot read the bundle ${directory}`, `${messageOf(error)}. ${fix}`);
  }
}

class Packer {
  private readonly root: string;
  private readonly outdir?: string;
  private readonly rules: BundleRules;
  private readonly found: Found[] = [];
  private visits = 0;

  public constructor(private readonly directory: string, outdir?: string) {
    this.root = fs.realpathSync(directory);
    this.outdir = outdir !== undefined && fs.existsSync(outdir) ? fs.realpathSync(outdir) : undefined;
    this.rules = new BundleRules(this.root);
  }

  public files(): BundleFile[] {
    this.search('', [this.root]);
    this.checkSize();
    const names = new Map<string, string>();
    return this.found.map(({ name, path, stats }) => {
      const other = names.get(name.toLowerCase());
      if (other) this.refuse(`has both ${other} and ${name}`, 'They would be one file on macOS and Windows. Rename one.');
      names.set(name.toLowerCase(), name);
      const content = fs.readFileSync(path);
      if ([name, this.nameOf(path)].some((known) => looksSecret(known, content)) && !this.rules.asksFor(name)) {
        this.refuse(`has ${name}, which looks like a secret`, 'A bundle is copied into state. Pass the value in `secrets`, and move the '
        + `file or ${LEAVE_OUT}. If it is not a secret, add the line "!${name}" there.`);
      }
      // Windows has no such mode.
      const isExecutable = process.platform === 'win32' ? content.toString('latin1', 0, 2) === '#!' : (stats.mode & 0o100) !== 0;
      return { name, content, isExecutable };
    });
  }

  /** `parents` has the real path of the directory to search, and then those of the directories that led to it. */
  private search(prefix: string, parents: readonly string[]): void {
    for (const child of fs.readdirSync(parents[0]).sort()) {
      const [name, place] = [prefix + child, join(parents[0], child)];
      const isDirectory = fs.existsSync(place) && fs.statSync(place).isDirectory();
      const ruleName = isDirectory ? `${name}/` : name;
      if (place === this.outdir || this.rules.leavesOut(ruleName)) continue;
      if (++this.visits > MAX_VISITS) return;
      if (!staysInside(name)) this.refuse(`has ${JSON.stringify(name)}, a name that some systems refuse`, `Rename it, or ${LEAVE_OUT}.`);
      const path = fs.lstatSync(place).isSymbolicLink() ? this.follow(ruleName, place, parents) : place;
      const stats = fs.statSync(path);
      if (isDirectory) this.search(ruleName, [path, ...parents]);
      else if (!stats.isFile()) this.refuse(`has ${name}, which is neither a file nor a directory`, `Remove it, or ${LEAVE_OUT}.`);
      else if (!isTerraformFile(startOf(path)) || this.rules.asksFor(name)) this.found.push({ name, path, stats });
    }
  }

  /** Returns a link's target, which is copied in its place. It throws if that would add a file that the user did not choose. */
  private follow(name: string, link: string, parents: readonly string[]): string {
    const refuse = (cause: string, more = ''): never =>
      this.refuse(`has the symbolic link ${name.replace(/\/$/, '')}, which ${cause}`, `Remove it, or ${LEAVE_OUT}.${more}`);
    if (!fs.existsSync(link)) refuse('points to nothing');
    const target = fs.realpathSync(link);
    if (parents.includes(target)) refuse('points to a directory that contains it');
    const inside = this.nameOf(target) + (name.endsWith('/') ? '/' : '');
    const steps = [...inside.matchAll(/[^/]+\/?/g)].map((step) => inside.slice(0, step.index + step[0].length));
    const isBundled = staysInside(this.nameOf(target)) && !steps.some((step) => this.rules.leavesOut(step));
    if (isBundled || this.rules.asksFor(name)) return target;
    return refuse(`leads to ${target}, outside the bundle's files`, ` To copy its target into the bundle, add the line "!${name}" there.`);
  }

  private checkSize(): void {
    const bytes = this.found.reduce((sum, { stats }) => sum + stats.size, 0);
    const isCutShort = this.visits > MAX_VISITS;
    if (!isCutShort && bytes <= MAX_BUNDLE_BYTES && this.found.length <= MAX_BUNDLE_FILES) return;
    const counts = new Map<string, number>();
    for (const [top] of this.found.flatMap(({ name }) => [...name.matchAll(/^[^/]+\//g)])) counts.set(top, (counts.get(top) ?? 0) + 1);
    const [fullest, count] = [...counts].sort((left, right) => right[1] - left[1])[0] ?? ['', 0];
    this.refuse('is too large', [
      `The limit is ${formatBytes(MAX_BUNDLE_BYTES)} and ${MAX_BUNDLE_FILES} files.`,
      `It has ${isCutShort ? 'at least ' : ''}${formatBytes(bytes)} in ${this.found.length} files.`,
      isCutShort ? `The search stopped after ${MAX_VISITS} files and directories.` : '',
      bytes > 0 ? nameLargest(this.found.map(({ name, stats }) => ({ name, size: stats.size }))) : '',
      count > MAX_BUNDLE_FILES / 2 ? `${fullest} holds ${count} of the files.` : '',
      `Choose a smaller directory, or list what the script does not need in a file ${IGNORE_FILE} at the top of the bundle.`,
    ].filter(Boolean).join(' '));
  }

  private nameOf(path: string): string {
    return relative(this.root, path).replaceAll(sep, '/');
  }

  private refuse(cause: string, fix: string): never {
    throw new DiagnosticError(`The bundle ${this.directory} ${cause}`, fix);
  }
}

function startOf(path: string): Buffer {
  const start = Buffer.alloc(128);
  const file = fs.openSync(path, 'r');
  try {
    return start.subarray(0, fs.readSync(file, start));
  } finally {
    fs.closeSync(file);
  }
}
