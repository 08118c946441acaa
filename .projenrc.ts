import { cdktf, javascript, YamlFile } from 'projen';

const project = new cdktf.ConstructLibraryCdktf({
  name: 'cdktf-stateful',
  description: 'Put anything that has no Terraform provider under Terraform: plans, drift repair and clean-up from your own commands.',
  author: 'The cdktf-stateful maintainers',
  authorAddress: 'https://github.com/cdktf-stateful',
  authorOrganization: true,
  repositoryUrl: 'https://github.com/cdktf-stateful/cdktf-stateful.git',
  license: 'Apache-2.0',
  keywords: ['terraform', 'opentofu', 'provider', 'drift'],
  defaultReleaseBranch: 'main',
  packageManager: javascript.NodePackageManager.NPM,
  minNodeVersion: '20.0.0',
  projenrcTs: true,
  projenVersion: '0.104.9',
  jsiiVersion: '~5.9',
  typescriptVersion: '~5.9',
  cdktfVersion: '^0.21.0',
  constructsVersion: '^10.4.2',
  peerDeps: ['@cdktf/provider-null@^11.0.1', '@cdktf/provider-external@^11.0.1'],
  devDeps: [
    '@bufbuild/buf', '@bufbuild/protobuf@~2.10', '@bufbuild/protoc-gen-es@~2.10', '@msgpack/msgpack', 'esbuild@^0.28',
    'eslint@^9', '@eslint/js@^9', 'typescript-eslint', '@stylistic/eslint-plugin@^5', 'globals',
    'eslint-plugin-import-x@^4', 'eslint-import-resolver-typescript@^4',
    'jest@^30', '@types/jest@^30', 'ts-jest', 'fast-check@^4',
    'yaml@^2', 'json-p3@^2', '@cfworker/json-schema@^4',
    'http-proxy-agent@^9', 'https-proxy-agent@^9', 'socks-proxy-agent@^10',
    'picomatch@^4', '@types/picomatch@^4', 'ignore@^7', 'http-link-header@^1', '@types/http-link-header@^1',
    'jsii-docgen@^10', 'oidc-provider@^8', 'pg@^8', '@types/pg@^8', 'zod@^4',
  ],
  publishToPypi: { distName: 'cdktf-stateful', module: 'cdktf_stateful' },
  publishToGo: { moduleName: 'github.com/cdktf-stateful/cdktf-stateful-go', packageName: 'cdktfstateful' },
  github: false,
  release: false,
  docgen: false,
  eslint: false,
  jest: false,
  sampleCode: false,
  depsUpgrade: false,
  clobber: false,
  entrypoint: 'lib/src/index.js',
  bin: { 'cdktf-stateful': 'lib/bin/cli.js' },
  npmignoreEnabled: false,
});

// The provider's version starts with the same major and minor version.
project.package.addVersion('0.3.0');

// The library imports provider/core, so the compiled tree starts at the repository's root.
project.tsconfig?.file.addOverride('compilerOptions.rootDir', '.');
project.tsconfig?.file.addOverride('compilerOptions.types', ['node']);
// Stack traces need only the maps. The sources would add an eighth to the package.
project.tsconfig?.file.addOverride('compilerOptions.inlineSources', false);
project.tsconfigDev.file.addOverride('compilerOptions.types', ['node', 'jest']);
project.tsconfigDev.file.addOverride('compilerOptions.paths', { 'cdktf-stateful': ['../src'], 'cdktf-stateful/testing': ['../testing'] });

// Without a trailing slash, a pattern matches a link to a directory too.
project.gitignore.exclude('node_modules', '/.tools', '/provider/protocol/generated/', 'cdktf.out/', '*.tfstate*', '/real.json');
project.package.addField('files', ['lib', '.jsii', 'CHANGELOG.md']);

// Only for handler modules. jsii refuses a peer that is not a jsii package, so it is named here alone.
project.package.addField('peerDependenciesMeta', { esbuild: { optional: true } });

// jsii cannot describe generic types or callbacks, so these have entry points of their own.
const SUBPATHS = { handler: 'lib/provider/sdk/handler', provider: 'lib/provider/sdk/index', testing: 'lib/testing/index' };
project.tsconfig?.addInclude('provider/sdk/*.ts');
project.tsconfig?.addInclude('testing/*.ts');
project.package.addField('exports', {
  '.': './lib/src/index.js',
  ...Object.fromEntries(Object.entries(SUBPATHS).map(([name, file]) => [`./${name}`, `./${file}.js`])),
  './package.json': './package.json',
  './.jsii': './.jsii',
});
project.package.addField('typesVersions', {
  '*': Object.fromEntries(Object.entries(SUBPATHS).map(([name, file]) => [name, [`${file}.d.ts`]])),
});

// compat compares with a release on the npm registry, where this package is not; watch would leave the programs stale.
project.removeTask('compat');
project.removeTask('watch');
project.deps.removeDependency('jsii-diff');
project.addDevDeps('jsii-diff@^1.143.0');
project.compileTask.reset('node scripts/build.mjs');
project.testTask.reset('node scripts/test.mjs');
project.packageTask.reset('node scripts/package.mjs');
['package-all', 'package:js', 'package:python', 'package:go'].forEach((task) => project.removeTask(task));

// These bypass projen, which a fresh clone does not have yet. npm runs `prepare` when it installs from a git URL.
project.addScripts({
  'prepare': 'node scripts/build.mjs',
  'test': 'node scripts/test.mjs',
  'test:unit': 'node scripts/test.mjs --unit',
  'lint': 'eslint --max-warnings=0 .',
  'bench': 'node scripts/bench.mjs',
  'soak': 'node scripts/soak.mjs',
  'fuzz': 'node scripts/fuzz.mjs',
  'field': 'node scripts/field.mjs',
  'demo': 'node scripts/demo.mjs',
  'package': 'node scripts/package.mjs',
  'docs': 'node scripts/api.mjs docs',
  'baseline': 'node scripts/api.mjs baseline',
});

project.addScripts({ binaries: 'node scripts/build.mjs && node scripts/binaries.mjs' });

const NODE_VERSIONS = ['22', '24'];
const SET_UP = [
  { uses: 'actions/checkout@v4' },
  { uses: 'actions/setup-node@v4', with: { 'node-version': '${{ matrix.node }}' } },
  { run: 'npm ci' },
];
const RUNNERS = {
  linux_amd64: 'ubuntu-latest',
  linux_arm64: 'ubuntu-24.04-arm',
  darwin_amd64: 'macos-15-intel',
  darwin_arm64: 'macos-latest',
  windows_amd64: 'windows-latest',
};
new YamlFile(project, '.github/workflows/test.yml', {
  obj: {
    name: 'test',
    on: { push: { branches: ['main'] }, pull_request: {} },
    permissions: { contents: 'read' },
    jobs: {
      test: {
        'runs-on': 'ubuntu-latest',
        'strategy': { 'fail-fast': false, 'matrix': { node: NODE_VERSIONS } },
        'steps': [...SET_UP, { uses: 'mamba-org/setup-micromamba@v2' }, { run: 'npm test' }],
      },
      platform: {
        'runs-on': '${{ matrix.runner }}',
        'strategy': {
          'fail-fast': false,
          'matrix': {
            node: NODE_VERSIONS,
            platform: Object.keys(RUNNERS),
            include: Object.entries(RUNNERS).map(([platform, runner]) => ({ platform, runner })),
          },
        },
        'steps': [
          ...SET_UP,
          { uses: 'hashicorp/setup-terraform@v3', with: { terraform_wrapper: false } },
          { run: 'node scripts/binaries.mjs --platform ${{ matrix.platform }}' },
          { run: 'node scripts/smoke.mjs dist/binaries' },
          { run: 'node scripts/smoke.mjs' },
        ],
      },
    },
  },
});

project.synth();
