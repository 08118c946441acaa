import path from 'node:path';
import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import importX from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SYNTH_TIME = {
  regex: '^(cdktf|constructs|@cdktf/[^/]+)(/|$)|^(\\.\\./)+src(/|$)',
  message: 'provider/ runs at deploy time, without cdktf, constructs or src/.',
};

const BASE = ['core', 'settings'];
const ENGINE = [...BASE, 'process', 'protocol', 'schema', 'handlers', 'engine'];

/** What each folder of provider/ may import. A folder that is not listed fails the lint, so a new one must be given its place. */
const LAYERS = {
  'core': [],
  'settings': ['core'],
  'sdk': BASE,
  'install': BASE,
  'protocol': BASE,
  'process': BASE,
  'schema': BASE,
  'start': [...BASE, 'install', 'process'],
  'handlers': [...BASE, 'sdk', 'process', 'schema'],
  'rest': [...BASE, 'process', 'schema', 'handlers'],
  'engine': [...BASE, 'process', 'protocol', 'handlers', 'rest'],
  'resources': [...ENGINE, 'install', 'rest'],
  'sdk/runtime': [...ENGINE, 'sdk', 'rest', 'resources'],
  'builtin': [...ENGINE, 'sdk', 'install', 'resources', 'sdk/runtime'],
  'cli': [...ENGINE, 'sdk', 'install', 'rest', 'resources', 'sdk/runtime'],
};

/** The folders of provider/ that src/ may import. */
const SHARED = [...BASE, 'install', 'schema'];

const LAYER = /^(?:provider\/(sdk\/runtime|[^/]+)|(src|testing))\//;

/** It resolves each path, and sees `import()` too, neither of which `no-restricted-imports` does. */
const importDirections = {
  create(context) {
    const layerOf = (file) => LAYER.exec(path.relative(import.meta.dirname, file).replaceAll('\\', '/'));
    const [, layer, top] = layerOf(context.filename) ?? [];
    const allowed = top === 'src' ? SHARED : LAYERS[layer];
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const [, target, targetTop] = layerOf(path.resolve(path.dirname(context.filename), source.value)) ?? [];
      const name = target ?? targetTop;
      if (name === undefined || name === (layer ?? top) || allowed?.includes(name)) return;
      context.report({ node: source, message: `${layer ?? top}/ may import only from: ${allowed?.join(', ') || 'itself'}.` });
    };
    return { ImportDeclaration: check, ImportExpression: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};

export default defineConfig(
  globalIgnores(['lib', 'dist', 'coverage', '.tools', '.cache', '**/cdktf.out', 'provider/protocol/generated']),
  js.configs.recommended,
  typescript.configs.recommended,
  stylistic.configs.customize({ indent: 2, quotes: 'single', semi: true, braceStyle: '1tbs', arrowParens: true, jsx: false }),
  {
    languageOptions: { globals: globals.node },
    rules: {
      'curly': ['error', 'multi-line'],
      'eqeqeq': 'error',
      '@stylistic/max-len': ['error', { code: 140 }],
      '@stylistic/quotes': ['error', 'single', { avoidEscape: true, allowTemplateLiterals: 'avoidEscape' }],
      '@stylistic/quote-props': 'off',
      '@stylistic/operator-linebreak': 'off',
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // jsii has no type aliases, so a struct that adds nothing to another is an empty interface.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
    },
  },
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{src,provider,testing}/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-member-accessibility': 'error',
    },
  },
  { files: ['provider/**'], rules: { 'no-restricted-imports': ['error', { patterns: [SYNTH_TIME] }] } },
  {
    files: ['src/**', 'provider/*/**'],
    plugins: { layers: { rules: { 'import-directions': importDirections } } },
    rules: { 'layers/import-directions': 'error' },
  },
  {
    files: ['{src,provider,testing}/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: { ...importX.flatConfigs.typescript.settings, 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
);
