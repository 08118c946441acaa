import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { patternOf, WILDCARD } from '../glob-step';
import { decodeText } from '../text';

/** At the top of a bundle, in the syntax of `.gitignore`. */
export const IGNORE_FILE = '.statefulignore';

const LEFT_OUT = [
  IGNORE_FILE, '.git', 'node_modules', '__pycache__', '.venv', '.DS_Store', '*.swp', '*~', '.#*',
  '.terraform', '.terraform.*', 'terraform.d', '*.tfstate', '*.tfstate.*', 'cdktf.out', '.stateful',
].map(ruleOf);

const SECRET_NAME = /(^|\/)(\.env(\.(?!example$|sample$|template$)[^/]+)?|\.envrc|\.netrc|\.pgpass|[^/]*\.(tfvars(\.json)?|p12|pfx))$/i;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY( BLOCK)?-----(\s|\\[rn])+[\w+/]/;

interface Rule {
  readonly includes: boolean;
  readonly isLiteral: boolean;
  matches(name: string): boolean;
}

/** Which of a directory's files belong in its bundle. A name is a path from that directory, and ends in a slash if it is a directory's. */
export class BundleRules {
  private readonly own: Rule[];

  public constructor(directory: string) {
    const file = join(directory, IGNORE_FILE);
    const lines = existsSync(file) ? decodeText(readFileSync(file)).split(/[\r\n]+/) : [];
    this.own = lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#')).map(ruleOf).reverse();
  }

  public leavesOut(name: string): boolean {
    return [...this.own, ...LEFT_OUT].find((rule) => rule.matches(name))?.includes === false;
  }

  /** Whether a `!` line names the file exactly. A wildcard is not enough to put a secret into state. */
  public asksFor(name: string): boolean {
    return this.own.some((rule) => rule.includes && rule.isLiteral && rule.matches(name));
  }
}

export function looksSecret(name: string, content: Buffer): boolean {
  return SECRET_NAME.test(name) || PRIVATE_KEY.test(content.toString('latin1'));
}

/** Whether these first bytes are those of a state file or a saved plan, which can have any name. */
export function isTerraformFile(start: Buffer): boolean {
  return /^PK[^]{28}tfplan|^\{\s*"version":\s*\d+,\s*"terraform_version":\s*"[^"]*",\s*"serial"/.test(start.toString('latin1'));
}

function ruleOf(line: string): Rule {
  const includes = line.startsWith('!');
  const glob = line.slice(includes ? 1 : 0).replaceAll('\\', '/').normalize();
  const isAnchored = glob.slice(0, -1).includes('/');
  const steps = glob.replace(/\*\*$/, '**/*').split('/').filter((step) => step !== '' && step !== '.');
  const source = [...isAnchored ? [] : ['**'], ...steps].map(patternOf).join('') + (glob.endsWith('/') ? '/' : '/?');
  const pattern = new RegExp(`^${source}$`, 'su');
  return { includes, isLiteral: !WILDCARD.test(glob), matches: (name) => pattern.test(`/${name.normalize()}`) };
}
