import { Injectable } from '@nestjs/common';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Clock, MINUTE, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';

export interface Limit {
  name: string;
  /** The strike of this number starts the first wait. */
  strikes: number;
  /** Strikes are forgotten this long after the first, or after the end of the last wait. */
  windowMs: number;
  /** Each further strike doubles the wait. Without this, the wait is the rest of the window. */
  waits?: { firstMs: number; maxMs: number };
}

/** A limit, and whom or what it counts for. */
export type Counter = readonly [limit: Limit, subject: string];

/** Counts strikes in the database, so that limits hold across nodes and restarts. Someone with no strike costs no write. */
@Injectable()
export class Throttle {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('throttles', 10 * MINUTE);
  }

  /** The longest wait that any of the counters imposes, or 0. */
  async waitMs(counters: readonly Counter[], reader: Reader = this.db.read): Promise<number> {
    const row = await reader.one<{ until: Instant | null }>(sql`
      select max(blocked_until) as until from throttles where id in (${counters.map((counter) => this.id(counter))})`);
    return Math.max(0, (row?.until ?? 0) - this.clock.now());
  }

  /** Counts a strike, and returns how many the window now holds. */
  async strike(tx: Transaction, counter: Counter): Promise<number> {
    const [{ strikes: allowed, windowMs, waits }] = counter;
    const [id, now] = [this.id(counter), this.clock.now()];
    const { strikes, expiresAt } = (await tx.one<{ strikes: number; expiresAt: Instant }>(sql`
      insert into throttles (id, strikes, blocked_until, expires_at) values (${id}, 1, 0, ${now + windowMs})
      on conflict (id) do update set
        strikes = case when throttles.expires_at > ${now} then throttles.strikes + 1 else 1 end,
        expires_at = case when throttles.expires_at > ${now} then throttles.expires_at else excluded.expires_at end
      returning strikes, expires_at`))!;
    if (strikes >= allowed) {
      const until = waits ? now + Math.min(waits.firstMs * 2 ** (strikes - allowed), waits.maxMs) : expiresAt;
      await tx.run(sql`
        update throttles set blocked_until = ${until}, expires_at = ${waits ? until + windowMs : until} where id = ${id}`);
    }
    return strikes;
  }

  /** For rationing: strikes every counter and returns true, unless one of them imposes a wait. */
  async take(tx: Transaction, counters: readonly Counter[]): Promise<boolean> {
    for (const counter of counters) await tx.lock(this.id(counter));
    if ((await this.waitMs(counters, tx)) > 0) return false;
    for (const counter of counters) await this.strike(tx, counter);
    return true;
  }

  async forgive(tx: Transaction, counter: Counter): Promise<void> {
    await tx.run(sql`delete from throttles where id = ${this.id(counter)}`);
  }

  /** Hashed, because a subject may be a MAC, or a password typed into the wrong field. */
  private id([{ name }, subject]: Counter): string {
    return this.keyring.digest('throttle', `${name}\n${subject}`);
  }
}
