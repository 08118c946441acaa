import { devDependencies } from '../../../package.json';
import { dict } from '../../core/json';

/** Contents by path, with slashes. */
export type Files = Readonly<Record<string, string | Buffer>>;

export interface Address {
  readonly source: string;
  /** The last part of `source`, which starts the names of the provider's types. */
  readonly name: string;
}

/** The files that differ between a provider that is written by hand and one from a spec or a schema. */
export interface Template {
  readonly files: Files;
  /** The blocks of examples/main.tf after `terraform`. */
  readonly example: string;
  /** The paragraphs of the README that say what to edit. */
  readonly guide: string;
  /** What the author must know, for the terminal. */
  readonly notes: readonly string[];
}

const PACKAGE_COPY = 'vendor/cdktf-stateful.tgz';
export const FIRST_VERSION = '0.1.0';

export const VALIDATION_TEST = `import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Workspace } from 'cdktf-stateful/testing';

// This test sends no request. To try the types on a server for tests, add one with runSteps from the same module.
test('Terraform loads every type, and accepts the example', async (context) => {
  const workspace = new Workspace({ provider: 'provider.ts', terraform: process.env.TERRAFORM });
  context.after(() => workspace.dispose());
  workspace.hcl(readFileSync('examples/main.tf', 'utf8'));

  const { stdout } = await workspace.run(['validate', '-json']);
  assert.deepEqual(JSON.parse(stdout).diagnostics, []);
});
`;

function requiredProviders({ source, name }: Address): string {
  return `terraform {
  required_providers {
    ${name} = { source = "${source}" }
  }
}
`;
}

export function projectFiles(address: Address, { files, example, guide }: Template, packageCopy: Buffer): Files {
  const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
  const tools = ['@types/node', 'esbuild', 'typescript'] as const;
  return {
    'package.json': json({
      name: `terraform-provider-${address.name}`,
      private: true,
      scripts: { build: 'cdktf-stateful build', test: 'tsc && node --test provider.test.mjs' },
      // The package is on no public registry, where its bare name could lead to a stranger's code.
      devDependencies: { 'cdktf-stateful': `file:${PACKAGE_COPY}`, ...dict(tools.map((name) => [name, devDependencies[name]])) },
    }),
    'tsconfig.json': json({
      compilerOptions: { target: 'es2022', module: 'preserve', strict: true, noEmit: true, skipLibCheck: true, types: ['node'] },
      files: ['provider.ts'],
    }),
    '.gitignore': 'node_modules/\ndist/\n.terraform/\n*.tfstate\n*.tfstate.*\n',
    'README.md': readme(address, guide),
    'examples/main.tf': `${requiredProviders(address)}\n${example}`,
    ...files,
    [PACKAGE_COPY]: packageCopy,
  };
}

function readme({ source, name }: Address, guide: string): string {
  return `# terraform-provider-${name}

The Terraform provider \`${source}\`, made with cdktf-stateful.

${guide}

## Build and test

The test needs \`terraform\` on the PATH, or the path of Terraform or OpenTofu in the variable \`TERRAFORM\`.

\`\`\`sh
npm install
npm test
npm run build
\`\`\`

The build goes to \`dist/\`. Raise \`version\` in provider.ts before you give a new build to anyone.

## Try it

\`\`\`sh
cd examples
terraform init -plugin-dir=../dist/mirror
terraform apply
\`\`\`

After another build of the same version, delete \`examples/.terraform.lock.hcl\` and run \`init\` again.

## Upgrade cdktf-stateful

cdktf-stateful is on no public registry, so \`${PACKAGE_COPY}\` is a copy of it. Commit that file.
To upgrade, put a newer package in its place and run \`npm install --save-dev ./${PACKAGE_COPY}\`.
`;
}
