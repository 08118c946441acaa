// Runs a TypeScript app, such as an example, against this checkout's build of the package.
import { createRequire } from 'node:module';
import path from 'node:path';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { root } from './support/run.mjs';

const app = path.resolve(process.argv[2]);
const { outputFiles } = buildSync({
  entryPoints: [app], bundle: true, packages: 'external', platform: 'node', format: 'cjs', tsconfigRaw: {}, write: false,
});

const requireFromRoot = createRequire(path.join(root, 'package.json'));
const appModule = { exports: {} };
const appRequire = Object.assign((name) => requireFromRoot(name === 'cdktf-stateful' ? root : name), { main: appModule });
compileFunction(outputFiles[0].text, ['require', 'module', '__filename', '__dirname'], { filename: app })(
  appRequire, appModule, app, path.dirname(app),
);
