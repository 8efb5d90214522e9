export type { Attempt, JobQueue } from './job.js';
export { JobStore, type Backlog } from './job-store.js';
export * from './jobs.js';
export * from './jobs-module.js';
