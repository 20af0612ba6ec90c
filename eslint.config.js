import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './scripts/import-rules.mjs';

/** The folders of `src`, lowest first. A file imports from its own layer and from those before it. */
const LAYERS = [
  'term',
  'trace',
  'source',
  'why',
  'ltl',
  'strategy',
  'slice',
  'maude/process',
  'maude/output',
  'maude/session',
  'maude/driver',
  'maude/saved',
  'proof',
  'report',
  'viewer',
  'api',
  'batch',
  'editor',
  'cli',
  'index.ts',
];

export default [
  { ignores: ['dist/', 'coverage/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { imports },
    rules: { 'imports/layers': ['error', LAYERS], 'imports/no-circle': 'error' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
];
