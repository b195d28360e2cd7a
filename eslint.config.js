import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Each folder may import from those before it, and from no other. */
const LAYERS = [
  'support',
  'errors',
  'values',
  'orm',
  'schema',
  'codegen',
  'copy',
  'validate',
  'codec',
  'instance',
  'patch',
  'path',
  'merge',
  'form',
  'request',
  'form-state',
  'standard',
  'data',
  'config',
  'adapters',
];
const NODE_ONLY = ['config', 'adapters'];

const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const nodeBuiltIns = { regex: '^node:', message: 'The core uses web standards only.' };

const layerRules = LAYERS.map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: forbid(
    {
      regex: `\\.\\./(${[...LAYERS.slice(index + 1), 'index\\.js'].join('|')})(/|$)`,
      message: 'Imports point one way.',
    },
    ...(NODE_ONLY.includes(layer) ? [] : [nodeBuiltIns]),
  ),
}));

export default defineConfig(
  { ignores: ['dist', '.build'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.ts', 'decorators/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.build.json' } },
    rules: {
      // It takes a descriptor's `get` and `set` for methods.
      '@typescript-eslint/unbound-method': 'off',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { allowDefaultCaseForExhaustiveSwitch: false, considerDefaultExhaustiveForUnions: false },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  layerRules,
  {
    files: ['decorators/**'],
    rules: forbid({ regex: '/src/', message: 'Imports point one way.' }, nodeBuiltIns),
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
