import type { TestProject } from 'vitest/node';
import { startPostgres } from './postgres.js';

declare module 'vitest' {
  interface ProvidedContext {
    /** A server for `createDatabase`. Undefined in the projects that run on SQLite. */
    postgresUrl: string;
  }
}

export default async function providePostgres(project: TestProject) {
  const postgres = await startPostgres();
  project.provide('postgresUrl', postgres.url);
  return () => postgres.stop();
}
