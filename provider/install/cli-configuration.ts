import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { LOCAL_MIRROR, PROVIDER_NAMESPACE, userMirror } from './mirror';
import { orElse } from '../core/or-else';

/** A `provider_installation` block of the CLI configuration. It switches off the mirrors that Terraform searches by default. */
interface Block {
  readonly file: string;
  /** The paths of its filesystem mirrors, as they are written. */
  readonly mirrors: readonly string[];
  /** Whether it would have Terraform ask a registry or a network mirror for our provider, which fails. */
  readonly asksNetwork: boolean;
}

/** The ends of the paths that Terraform or OpenTofu searches by default, in a configuration's directory or a data directory. */
const DEFAULT_MIRROR = /[/\\](terraform\.d|terraform|opentofu|io\.terraform|Terraform)[/\\]plugins$/;

const EXCLUDE = `exclude = ["${PROVIDER_NAMESPACE}/*"]`;

/** For synth: says what to add to each block that hides the mirror in the stack's directory. */
export function mirrorWarnings(env: NodeJS.ProcessEnv): string[] {
  return blocksIn(env).filter((block) => block.asksNetwork || !block.mirrors.some(isLocal)).map((block) => advice(block, LOCAL_MIRROR));
}

/** For `install`: says what would keep Terraform, run in `directory`, from finding the provider in `mirror`, an absolute path. */
export function installWarnings(env: NodeJS.ProcessEnv, mirror: string, directory: string): string[] {
  const blocks = blocksIn(env);
  if (blocks.length === 0 && mirror !== userMirror(env) && !DEFAULT_MIRROR.test(mirror)) {
    return [
      `Terraform does not search ${mirror} by default. Put this into your CLI configuration, such as ~/.terraformrc:\n\n`
      + `provider_installation {\n${mirrorMethod(mirror)}\n  direct {\n    ${EXCLUDE}\n  }\n}`,
    ];
  }
  return blocks.flatMap((block) => {
    const isListed = block.mirrors.some((listed) => path.resolve(directory, listed) === mirror);
    const lacksLocal = block.mirrors.some(isLocal) && !fs.existsSync(path.join(directory, LOCAL_MIRROR));
    return [...block.asksNetwork || !isListed ? [advice(block, mirror)] : [], ...lacksLocal ? [missingLocalAdvice(block)] : []];
  });
}

function missingLocalAdvice({ file }: Block): string {
  return `The provider_installation block in ${file} names the mirror ${LOCAL_MIRROR}, and \`terraform init\` fails if it is `
    + `missing. Create that directory in each HCL configuration, with \`mkdir -p ${LOCAL_MIRROR}\`. It may be empty.`;
}

function advice({ file }: Block, mirror: string): string {
  return [
    `The provider_installation block in ${file} keeps Terraform from finding ${PROVIDER_NAMESPACE}/*. Add this inside it:`,
    mirrorMethod(mirror),
    'and this inside each direct or network_mirror block:',
    `  ${EXCLUDE}`,
  ].join('\n\n');
}

function mirrorMethod(mirror: string): string {
  const quoted = JSON.stringify(mirror.split(path.sep).join('/'));
  return `  filesystem_mirror {\n    path    = ${quoted}\n    include = ["${PROVIDER_NAMESPACE}/*"]\n  }`;
}

function isLocal(mirror: string): boolean {
  return path.posix.join(mirror, '.') === LOCAL_MIRROR;
}

function blocksIn(env: NodeJS.ProcessEnv): Block[] {
  return configurationFiles(env).flatMap((file) => {
    // Strings are matched too, and kept, because those in URLs and patterns look like the start of a comment.
    const text = readOrEmpty(file).replace(/("(?:[^"\\\n]|\\.)*")|#.*|\/\/.*|\/\*[\s\S]*?\*\//g, '$1');
    if (!/\bprovider_installation\b/.test(text)) return [];
    const mirrors = [...text.matchAll(/\bpath"?\s*[=:]\s*"((?:[^"\\\n]|\\.)*)"/g)].map((match) => match[1].replace(/\\(["\\])/g, '$1'));
    const remoteMethods = text.match(/\b(direct|network_mirror)\b["\s:=[]*\{[^}]*\}/g) ?? [];
    return [{ file, mirrors, asksNetwork: remoteMethods.some((method) => !/\binclude\b|"terraform\.local\//.test(method)) }];
  });
}

function configurationFiles(env: NodeJS.ProcessEnv): string[] {
  const chosen = env.TF_CLI_CONFIG_FILE || env.TERRAFORM_CONFIG;
  if (chosen) {
    return [chosen];
  }
  const windows = process.platform === 'win32';
  const home = (windows ? env.APPDATA : env.HOME) ?? os.homedir();
  const directory = path.join(home, windows ? 'terraform.d' : '.terraform.d');
  return [
    ...(windows ? ['terraform.rc', 'tofu.rc'] : ['.terraformrc', '.tofurc']).map((name) => path.join(home, name)),
    ...(env.XDG_CONFIG_HOME ? [path.join(env.XDG_CONFIG_HOME, 'opentofu', 'tofurc')] : []),
    ...listOrEmpty(directory).filter((name) => /(?<!^credentials)\.tfrc(\.json)?$/.test(name)).map((name) => path.join(directory, name)),
  ];
}

// Synth does not need these files, so one that cannot be read is left for Terraform to report.
function readOrEmpty(file: string): string {
  return orElse('', () => fs.readFileSync(file, 'utf8'));
}

function listOrEmpty(directory: string): string[] {
  return orElse([], () => fs.readdirSync(directory));
}
