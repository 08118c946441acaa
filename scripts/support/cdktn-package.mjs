// Builds cdktn-stateful: this checkout's source, compiled against cdktn. See "The package for cdktn" in docs/how-it-works/architecture.md.
import fs from 'node:fs';
import path from 'node:path';
import { bundleCli } from './bundle.mjs';
import { filesIn } from './cached-step.mjs';
import { root, runNode } from './run.mjs';
import { toolsDirectory } from './tools.mjs';

const NAME = 'cdktn-stateful';

/** A file `NAME.cdktn.ts` takes the place of `NAME.ts`. */
const REPLACEMENT = /\.cdktn\.ts$/;

/** The start of an import of cdktf, or of a file inside it. */
const IMPORT = /(?<=(?:from |require\(|import\()')cdktf(?=['/])/g;

/** Not a part of the provider's address, of a file's name such as `.cdktf-stateful-build.json`, or of `cdktf.out` or `cdktf.json`. */
const MENTION = /(?<!terraform\.local\/)\bcdktf(?=_stateful\b|\b)(?!-stateful-|\.out\b|\.json\b)/g;

const PREFACE = `> This is ${NAME}, which is cdktf-stateful built for cdktn. Where the manual says \`cdktf\`, read \`cdktn\`.\n\n`;

/** Makes `directory` a built npm package. The tool `cdktn` must be installed, and lib/bin built. */
export async function buildForCdktn(directory) {
  const write = (file, content) => {
    fs.mkdirSync(path.dirname(path.join(directory, file)), { recursive: true });
    fs.writeFileSync(path.join(directory, file), content);
  };
  const read = (file) => fs.readFileSync(path.join(root, file), 'utf8');

  const sources = ['src', 'provider', 'testing', 'tsconfig.json', 'LICENSE'].flatMap(filesIn);
  // Only imports change here. The library's other mentions of cdktf are IDs and markers, which the two packages must share.
  for (const file of [...sources.filter((name) => !REPLACEMENT.test(name)), ...sources.filter((name) => REPLACEMENT.test(name))]) {
    write(file.replace(REPLACEMENT, '.ts'), read(file).replace(IMPORT, 'cdktn'));
  }
  write('README.md', PREFACE + read('README.md'));
  write('package.json', `${JSON.stringify(manifestFor(JSON.parse(read('package.json')), linkDependencies(directory)), undefined, 2)}\n`);

  // The provider is copied, so that both packages install the same version of it.
  fs.cpSync(path.join(root, 'lib/bin'), path.join(directory, 'lib/bin'), { recursive: true });
  await bundleCli(path.join(directory, 'lib/bin'), (source) => source.replace(MENTION, 'cdktn'));
  await runNode('node_modules/jsii/bin/jsii', ['--silence-warnings=reserved-word'], {
    cwd: directory,
    env: { ...process.env, JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' },
  });
}

/** Gives the versions of the peers that it has linked. */
function linkDependencies(directory) {
  const tool = path.join(toolsDirectory, 'cdktn/node_modules');
  // That tool has cdktn under the name cdktf.
  const peers = { cdktn: path.join(tool, 'cdktf'), constructs: path.join(tool, 'constructs') };
  const own = fs.readdirSync(path.join(root, 'node_modules')).filter((name) => !/^(\.|@?cdktf$|constructs$)/.test(name));
  fs.mkdirSync(path.join(directory, 'node_modules'));
  for (const [name, target] of [...Object.entries(peers), ...own.map((name) => [name, path.join(root, 'node_modules', name)])]) {
    fs.symlinkSync(target, path.join(directory, 'node_modules', name), 'junction');
  }
  const versionOf = (target) => JSON.parse(fs.readFileSync(path.join(target, 'package.json'), 'utf8')).version;
  return Object.fromEntries(Object.entries(peers).map(([name, target]) => [name, versionOf(target)]));
}

function manifestFor(manifest, peers) {
  return {
    ...manifest,
    'name': NAME,
    'bin': { [NAME]: manifest.bin[manifest.name] },
    'keywords': [...manifest.keywords, 'cdktn'],
    'peerDependencies': Object.fromEntries(Object.entries(peers).map(([name, version]) => [name, `^${version}`])),
    'devDependencies': peers,
    'jsii': { ...manifest.jsii, targets: { python: { distName: NAME, module: NAME.replace('-', '_') } } },
    // These two are about a checkout.
    'scripts': undefined,
    '//': undefined,
  };
}
