import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const throughIndex = { regex: '^\\.\\./(.*/)?libs/|^#libs/.+/', message: 'Enter a lib as #libs/<name>.' };
const staysInLib = { regex: '^\\.\\./', message: 'A lib reaches another as #libs/<name>, and never imports an app.' };
const standsAlone = { regex: '^(#libs/|@nestjs/|typeorm)', message: 'This code knows nothing of Nest or of Foyer.' };
const restrict = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

export default defineConfig(
  { ignores: ['dist', 'data', '.cache'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['views/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['apps/**/*.ts', 'libs/**/*.ts'],
    ignores: ['**/*.spec.ts'],
    extends: [tseslint.configs.recommendedTypeChecked, importX.flatConfigs.typescript],
    languageOptions: { parserOptions: { projectService: true } },
    settings: {
      'import-x/resolver-next': [
        createNodeResolver({
          extensionAlias: { '.js': ['.ts', '.js'] },
          tsconfig: { configFile: `${import.meta.dirname}/tsconfig.json` },
        }),
      ],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  { files: ['apps/**/*.ts'], rules: restrict(throughIndex) },
  { files: ['libs/*/*.ts'], rules: restrict(throughIndex, staysInLib) },
  { files: ['libs/*/*/*.ts'], rules: restrict(throughIndex, { ...staysInLib, regex: '^\\.\\./\\.\\./' }) },
  { files: ['libs/inngate/*.ts'], rules: restrict(staysInLib, standsAlone) },
  { files: ['apps/simulator/**/*.ts'], rules: restrict(throughIndex, standsAlone) },
);
