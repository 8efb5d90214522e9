import { Injectable } from '@nestjs/common';
import { Clock, giveWay, Log, MINUTE, newId, SECOND } from '#libs/runtime';
import type { Expiry, Handler, Job, JobKind, JobOptions, JobQueue } from './job.js';
import { JobStore, LEASE_MS } from './job-store.js';

const POLL_MS = 500;
const DELETES_PER_COMMIT = 500;
const defaults: JobOptions = {
  concurrency: 4,
  firstRetryMs: 5 * SECOND,
  maxRetryMs: 5 * MINUTE,
  maxAttempts: Infinity,
};

/** Durable background work, shared by all nodes through the database. Each kind has its own workers, so none starves another. */
@Injectable()
export class Jobs {
  private readonly kinds = new Map<string, JobKind>();
  private readonly running = new Map<string, { kind: string; done: Promise<void> }>();
  private readonly stopping = new AbortController();
  private timers: NodeJS.Timeout[] = [];
  private polling?: Promise<void>;
  private pollAgain = false;

  constructor(
    private readonly store: JobStore,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Call it from a constructor. Payloads are stored in clear: give ids, not secrets. */
  define<Payload>(name: string, handler: Handler<Payload>, options: Partial<JobOptions> = {}): JobQueue<Payload> {
    this.kinds.set(name, { ...defaults, ...options, name, handler });
    return this.queue(name);
  }

  /** The queue of a kind that another service defines. */
  queue<Payload>(name: string): JobQueue<Payload> {
    return {
      enqueue: async (tx, payload, { key, at } = {}) => {
        await this.store.add(tx, key === undefined ? newId() : `${name}:${key}`, name, payload, at ?? this.clock.now());
        tx.afterCommit(() => this.wake());
      },
    };
  }

  /** Runs the handler again and again, on one node at a time. Call it from a constructor. */
  every(name: string, everyMs: number, handler: (stopping: AbortSignal) => Promise<unknown>): void {
    this.kinds.set(name, {
      ...defaults,
      name,
      everyMs,
      handler: async (_, { stopping }) => void (await handler(stopping)),
    });
  }

  /** Keeps deleting a table's expired rows: by default those past their `expires_at`. Call it from a constructor. */
  forgetExpired(table: string, everyMs: number, rule: Partial<Omit<Expiry, 'table'>> = {}): void {
    const expiry = { table, key: ['id'], column: 'expires_at', keptMs: 0, ...rule };
    this.every(`forget.${table}`, everyMs, async (stopping) => {
      while (!stopping.aborted && (await this.store.deleteExpired(expiry, DELETES_PER_COMMIT)) >= DELETES_PER_COMMIT) {
        await giveWay();
      }
    });
  }

  async start(): Promise<void> {
    await this.store.schedule(this.recurring());
    this.timers = [setInterval(() => this.wake(), POLL_MS), setInterval(() => this.renewLeases(), LEASE_MS / 3)];
    this.wake();
  }

  async stop(): Promise<void> {
    this.timers.splice(0).forEach(clearInterval);
    this.stopping.abort();
    await this.polling;
    await this.idle();
  }

  /** Runs every recurring job once, and all that is or becomes due, and returns when nothing is left. */
  async runNow(): Promise<void> {
    await this.store.schedule(this.recurring());
    await this.store.makeDue(this.recurring());
    const once = [...this.kinds.keys()].filter((name) => !this.kinds.get(name)?.everyMs);
    let started = await this.startDue([...this.kinds.keys()]);
    while (started > 0 || this.running.size > 0) {
      await this.idle();
      started = await this.startDue(once);
    }
  }

  private recurring(): string[] {
    return [...this.kinds.values()].filter(({ everyMs }) => everyMs).map(({ name }) => name);
  }

  private async idle(): Promise<void> {
    await Promise.all([...this.running.values()].map(({ done }) => done));
  }

  private wake(): void {
    if (this.timers.length === 0) return;
    this.pollAgain = this.polling !== undefined;
    this.polling ??= this.startDue([...this.kinds.keys()])
      .catch((error: unknown) => this.log.warn('cannot look for jobs', { error }))
      .then(() => {
        this.polling = undefined;
        if (this.pollAgain) this.wake();
      });
  }

  private async startDue(names: string[]): Promise<number> {
    const starts = (await this.store.kindsDue(names)).map(async (name) => {
      const kind = this.kinds.get(name);
      const busy = [...this.running].filter(([, job]) => job.kind === name).map(([id]) => id);
      if (!kind || busy.length >= kind.concurrency) return 0;
      const jobs = await this.store.claim(name, kind.concurrency - busy.length, busy);
      for (const job of jobs) this.running.set(job.id, { kind: name, done: this.run(job, kind) });
      return jobs.length;
    });
    return (await Promise.all(starts)).reduce((sum, count) => sum + count, 0);
  }

  private async run(job: Job, kind: JobKind): Promise<void> {
    const attempt = { number: job.attempts, isLast: job.attempts >= kind.maxAttempts, stopping: this.stopping.signal };
    try {
      await kind.handler(job.payload as never, attempt);
      await this.store.finish(job, kind);
    } catch (error) {
      this.log.warn('job failed', { job: job.id, kind: kind.name, attempt: job.attempts, error });
      // If even this cannot be stored, the lease runs out and the job comes round again.
      await this.store.postpone(job, kind, String(error).slice(0, 500)).catch(() => undefined);
    }
    this.running.delete(job.id);
    if (!kind.everyMs) this.wake();
  }

  private renewLeases(): void {
    if (this.running.size === 0) return;
    this.store
      .renew([...this.running.keys()])
      .catch((error: unknown) => this.log.warn('cannot renew job leases', { error }));
  }
}
