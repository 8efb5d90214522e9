import { Json, Key, Table, Text, Whole, type Transaction } from '#libs/database';
import type { Instant } from '#libs/runtime';

@Table('jobs')
export class Job {
  @Key() id!: string;
  @Text() kind!: string;
  @Json() payload!: unknown;
  /** When it is next due. While it runs this is the end of its lease; `null` means that it was given up. */
  @Whole() runAt!: Instant | null;
  @Whole() attempts!: number;
  /** Counts up when a job with the same key is asked for, so that a request made during a run is not lost. */
  @Whole() requests!: number;
  @Text() lastError!: string | null;
  @Whole() createdAt!: Instant;
}

export interface Attempt {
  /** From 1. */
  number: number;
  isLast: boolean;
  /** Aborted when the server is stopping. Long work should throw and leave the rest to its next attempt. */
  stopping: AbortSignal;
}

/** Runs at least once, and again after a throw or a crash, so it must be safe to repeat. */
export type Handler<Payload> = (payload: Payload, attempt: Attempt) => Promise<void>;

export interface JobOptions {
  /** On each node. */
  concurrency: number;
  /** Each later wait is twice the one before, up to `maxRetryMs`. */
  firstRetryMs: number;
  maxRetryMs: number;
  maxAttempts: number;
}

export interface JobKind extends JobOptions {
  name: string;
  handler: Handler<never>;
  /** Set for a recurring job: the pause between one run's end and the next one's start. */
  everyMs?: number;
}

/** Rows of a table that are of no use once an instant in them has passed. */
export interface Expiry {
  table: string;
  /** The columns that name a row. */
  key: string[];
  /** The column that holds the instant. */
  column: string;
  /** How long after that instant a row stays. */
  keptMs: number;
}

export interface JobQueue<Payload> {
  /** Commits the job with the change that calls for it. Of jobs with the same `key`, one waits at a time. */
  enqueue(tx: Transaction, payload: Payload, options?: { key?: string; at?: Instant }): Promise<void>;
}
