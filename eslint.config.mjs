import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SYNTH_TIME = {
  regex: '^(cdktf|constructs|@cdktf/[^/]+)(/|$)|^(\\.\\./)+src(/|$)',
  message: 'provider/ runs at deploy time, without cdktf, constructs or src/.',
};

/** Layers of provider/ only look down: `layer` may not import those `above` it. */
function layerRule(layer, above) {
  const upward = { regex: `^(\\.\\./)+(${above.join('|')})(/|$)`, message: `provider/${layer} knows nothing of: ${above.join(', ')}.` };
  return { files: [`provider/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [SYNTH_TIME, upward] }] } };
}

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
  {
    files: ['src/**'],
    rules: {
      'no-restricted-imports': ['error', {
        patterns: [{ regex: '^(\\.\\./)+(provider/(?!contract/)|testing(/|$))', message: 'src/ shares only provider/contract.' }],
      }],
    },
  },
  { files: ['provider/**'], rules: { 'no-restricted-imports': ['error', { patterns: [SYNTH_TIME] }] } },
  layerRule('contract', ['protocol', 'resources', 'handlers', 'process', 'cli']),
  layerRule('protocol', ['resources', 'handlers', 'process', 'cli']),
  layerRule('process', ['protocol', 'resources', 'handlers', 'cli']),
  layerRule('handlers', ['protocol', 'resources', 'cli']),
);
