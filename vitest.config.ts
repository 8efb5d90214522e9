import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const resolve = { alias: [{ find: /^#libs\/(.+)$/, replacement: `${import.meta.dirname}/libs/$1/index.ts` }] };
const patience = { testTimeout: 60_000, hookTimeout: 120_000, expect: { poll: { timeout: 30_000 } } };
const execArgv = ['--import', new URL('test/support/from-source.js', import.meta.url).href];
export const project = (name: string, include: string[], more = {}) => ({
  resolve,
  test: { name, include, execArgv, ...patience, ...more },
});
// Loading the server takes longer than most files' tests, and each file starts a server of its own anyway.
const loadedOnce = { isolate: false };
const withPostgres = { globalSetup: ['test/support/postgres-setup.ts'] };

export default defineConfig({
  test: {
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      project('unit', ['{apps,libs}/**/*.spec.ts', 'test/*.spec.ts']),
      project('sqlite', ['test/e2e/**/*.spec.ts'], loadedOnce),
      project('postgres', ['test/e2e/**/*.spec.ts'], { ...loadedOnce, ...withPostgres }),
      project('browser', ['test/browser/**/*.spec.ts'], loadedOnce),
      project('system', ['test/system/**/*.spec.ts'], { ...withPostgres, testTimeout: 600_000 }),
    ],
  },
});
