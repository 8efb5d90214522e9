import { Injectable } from '@nestjs/common';
import { Database, identifier, joinSql, sql, type Transaction } from '#libs/database';
import { Clock, SECOND, type Instant } from '#libs/runtime';
import { Job, type Expiry, type JobKind } from './job.js';

/** A job whose node died is taken over after this long. A live node renews its leases. */
export const LEASE_MS = 15 * SECOND;

export interface Backlog {
  kind: string;
  due: number;
  failing: number;
  abandoned: number;
}

@Injectable()
export class JobStore {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
  ) {}

  async add(tx: Transaction, id: string, kind: string, payload: unknown, at: Instant): Promise<void> {
    await tx.run(sql`
      insert into jobs (id, kind, payload, run_at, attempts, requests, created_at)
      values (${id}, ${kind}, ${JSON.stringify(payload ?? {})}, ${at}, 0, 1, ${this.clock.now()})
      on conflict (id) do update
      set payload = excluded.payload, requests = jobs.requests + 1, run_at = coalesce(jobs.run_at, excluded.run_at)`);
  }

  /** A recurring job is one row, named as its kind, so one node runs it at a time. */
  async schedule(kinds: string[]): Promise<void> {
    const now = this.clock.now();
    await this.db.write(async (tx) => {
      for (const kind of kinds) {
        await tx.insertIfNew(Job, {
          id: kind,
          kind,
          payload: {},
          runAt: now,
          attempts: 0,
          requests: 1,
          lastError: null,
          createdAt: now,
        });
      }
    });
  }

  async kindsDue(kinds: string[]): Promise<string[]> {
    if (kinds.length === 0) return [];
    const rows = await this.db.read.all<{ kind: string }>(sql`
      select column1 as kind from (values ${joinSql(
        kinds.map((kind) => sql`(${kind})`),
        ', ',
      )}) as kinds
      where exists (select 1 from jobs where jobs.kind = kinds.column1 and run_at <= ${this.clock.now()})`);
    return rows.map(({ kind }) => kind);
  }

  claim(kind: string, count: number, running: string[]): Promise<Job[]> {
    const now = this.clock.now();
    return this.db.write(async (tx) => {
      await tx.lock(`jobs:${kind}`);
      return tx.select(
        Job,
        sql`
        update jobs set run_at = ${now + LEASE_MS}, attempts = attempts + 1
        where id in (
          select id from jobs where kind = ${kind} and run_at <= ${now} and id not in (${['', ...running]})
          order by run_at limit ${count})
        returning *`,
      );
    });
  }

  async makeDue(ids: string[]): Promise<void> {
    await this.db.write((tx) => tx.run(sql`update jobs set run_at = ${this.clock.now()} where id in (${ids})`));
  }

  async renew(ids: string[]): Promise<void> {
    const until = this.clock.now() + LEASE_MS;
    await this.db.write((tx) =>
      tx.run(sql`update jobs set run_at = ${until} where id in (${ids}) and run_at < ${until}`),
    );
  }

  async finish(job: Job, { everyMs }: JobKind): Promise<void> {
    await this.db.write(async (tx) => {
      if (!everyMs && (await tx.run(sql`delete from jobs where id = ${job.id} and requests = ${job.requests}`))) return;
      await tx.run(sql`
        update jobs set run_at = ${this.clock.now() + (everyMs ?? 0)}, attempts = 0, last_error = null where id = ${job.id}`);
    });
  }

  async postpone(job: Job, kind: JobKind, error: string): Promise<void> {
    const wait = kind.everyMs ?? Math.min(kind.firstRetryMs * 2 ** (job.attempts - 1), kind.maxRetryMs);
    const runAt = job.attempts >= kind.maxAttempts ? null : this.clock.now() + wait;
    await this.db.write((tx) =>
      tx.run(sql`update jobs set run_at = ${runAt}, last_error = ${error} where id = ${job.id}`),
    );
  }

  deleteExpired({ table, key, column, keptMs }: Expiry, limit: number): Promise<number> {
    const [rows, named] = [identifier(table), joinSql(key.map(identifier), ', ')];
    const isExpired = sql`${identifier(column)} <= ${this.clock.now() - keptMs}`;
    // The condition stands twice, as PostgreSQL checks only the outer one again for a row that was renewed meanwhile.
    return this.db.write((tx) =>
      tx.run(sql`
        delete from ${rows}
        where ${isExpired} and (${named}) in (select ${named} from ${rows} where ${isExpired} limit ${limit})`),
    );
  }

  backlog(): Promise<Backlog[]> {
    return this.db.read.all<Backlog>(sql`
      select kind,
        count(*) filter (where run_at <= ${this.clock.now()}) as due,
        count(*) filter (where run_at is not null and last_error is not null) as failing,
        count(*) filter (where run_at is null) as abandoned
      from jobs group by kind order by kind`);
  }
}
