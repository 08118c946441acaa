import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { LOCAL_MIRROR, PROVIDER_NAMESPACE, PROVIDER_SOURCE } from '../../provider/install/mirror';

/** A `provider_installation` block switches off the mirror that synth fills. Says what to add to each file that has one. */
export function mirrorWarnings(env: NodeJS.ProcessEnv): string[] {
  return configurationFiles(env).filter((file) => hidesProvider(readOrEmpty(file))).map((file) => [
    `The provider_installation block in ${file} keeps Terraform from finding ${PROVIDER_SOURCE}. It needs this inside it:`,
    '',
    '  filesystem_mirror {',
    `    path    = "${LOCAL_MIRROR}"`,
    `    include = ["${PROVIDER_NAMESPACE}/*"]`,
    '  }',
    '',
    'and this inside each direct or network_mirror block:',
    '',
    `  exclude = ["${PROVIDER_NAMESPACE}/*"]`,
  ].join('\n'));
}

function hidesProvider(configuration: string): boolean {
  // Strings are matched too, and kept, because those in URLs and patterns look like the start of a comment.
  const text = configuration.replace(/("(?:[^"\\\n]|\\.)*")|#.*|\/\/.*|\/\*[\s\S]*?\*\//g, '$1');
  if (!/\bprovider_installation\b/.test(text)) {
    return false;
  }
  const hasMirror = /\bpath"?\s*[=:]\s*"(\.\/)?terraform\.d\/plugins\/?"/.test(text);
  const remoteMethods = text.match(/\b(direct|network_mirror)\b["\s:=[]*\{[^}]*\}/g) ?? [];
  return !hasMirror || remoteMethods.some((method) => !/\binclude\b|"terraform\.local\//.test(method));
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
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

function listOrEmpty(directory: string): string[] {
  try {
    return fs.readdirSync(directory);
  } catch {
    return [];
  }
}
