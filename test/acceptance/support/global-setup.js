const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.resolve(__dirname, '../../..');

/** Packs the built package and installs it outside the checkout, so that the tests see only what users get. */
module.exports = () => {
  if (!fs.existsSync(path.join(root, 'lib/bin/provider.js'))) {
    throw new Error('The package is not built. Run the tests with `npm test -- PATTERN`.');
  }
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-package-')));
  execFileSync('npm', ['pack', '--ignore-scripts', '--pack-destination', directory], { cwd: root, stdio: 'pipe' });
  const tarball = path.join(directory, 'cdktf-stateful.tgz');
  fs.renameSync(path.join(directory, fs.readdirSync(directory)[0]), tarball);

  const installed = path.join(directory, 'node_modules/cdktf-stateful');
  fs.mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1']);
  // Links, so that the package and the tests share one copy of each peer.
  const { peerDependencies, peerDependenciesMeta } = require(path.join(installed, 'package.json'));
  for (const peer of Object.keys({ ...peerDependencies, ...peerDependenciesMeta })) {
    const link = path.join(directory, 'node_modules', peer);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(root, 'node_modules', peer), link);
  }

  process.env.STATEFUL_TEST_INSTALLATION = directory;
  // cdktf itself runs `terraform version` at synth, to validate moves.
  process.env.PATH = [path.join(root, '.tools/terraform/bin'), process.env.PATH].join(path.delimiter);
};
