import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ignore, { Ignore } from 'ignore';
import { IGNORE_FILE } from './archive';
import { decodeText } from '../text';

const LEFT_OUT = [
  IGNORE_FILE, '.git', 'node_modules', '__pycache__', '.venv', '.DS_Store', '*.swp', '*~', '.#*',
  '.terraform', '.terraform.*', 'terraform.d', '*.tfstate', '*.tfstate.*', 'cdktf.out', '.stateful',
];

const SECRET_NAME = /(^|\/)(\.env(\.(?!example$|sample$|template$)[^/]+)?|\.envrc|\.netrc|\.pgpass|[^/]*\.(tfvars(\.json)?|p12|pfx))$/i;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY( BLOCK)?-----(\s|\\[rn])+[\w+/]/;

/** Which of a directory's files belong in its bundle. A name is a path from that directory, and ends in a slash if it is a directory's. */
export class BundleRules {
  private readonly lines: string[];
  private readonly ignored: Ignore;

  public constructor(directory: string) {
    const file = join(directory, IGNORE_FILE);
    const text = existsSync(file) ? decodeText(readFileSync(file)) : '';
    // Unlike Git, this takes Windows' backslashes and a leading `./`.
    this.lines = text.normalize().replaceAll('\\', '/').split(/[\r\n]+/).map((line) => line.trim().replace(/(^!?|\/)(\.?\/)+/g, '$1/'));
    this.ignored = ignore({ ignorecase: false, allowRelativePaths: true }).add([...LEFT_OUT, ...this.lines.flatMap(withDirectory)]);
  }

  public leavesOut(name: string): boolean {
    return this.ignored.ignores(name.normalize());
  }

  /** Whether a `!` line names the file exactly. A wildcard, or the name of its directory, is not enough to put a secret into state. */
  public asksFor(name: string): boolean {
    const path = name.normalize().replace(/\/$/, '');
    const spellings = [path, `/${path}`, basename(path)].flatMap((text) => (name.endsWith('/') ? [text, `${text}/`] : [text]));
    return spellings.some((text) => !/[*?[]/.test(text) && this.lines.includes(`!${text}`));
  }
}

/** Unlike in Git, `dir/*` also stands for `dir` itself. Bundles in state were made by that rule, and must keep their digests. */
function withDirectory(line: string): string[] {
  const [, negation, directory] = /^(!?)\/?([^#!].*\/)\*+\/?$/.exec(line) ?? [];
  return directory === undefined ? [line] : [`${negation}/${directory}`, line];
}

export function looksSecret(name: string, content: Buffer): boolean {
  return SECRET_NAME.test(name) || PRIVATE_KEY.test(content.toString('latin1'));
}

/** Whether these first bytes are those of a state file or a saved plan, which can have any name. */
export function isTerraformFile(start: Buffer): boolean {
  return /^PK[^]{28}tfplan|^\{\s*"version":\s*\d+,\s*"terraform_version":\s*"[^"]*",\s*"serial"/.test(start.toString('latin1'));
}
