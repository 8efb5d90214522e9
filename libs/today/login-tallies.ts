import { Injectable } from '@nestjs/common';
import { AuditStream, type AuditEntry } from '#libs/audit';
import type { SiteScope } from '#libs/authority';
import { Database, joinSql, sql, type Transaction } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Clock, DAY, giveWay, HOUR, type Instant } from '#libs/runtime';
import { CHAIN, scopesOf } from './scopes.js';

const KEPT_MS = 8 * DAY;
const SITES_PER_QUERY = 5;

export interface Tally {
  hour: Instant;
  /** Empty when the guest had not yet chosen one. */
  method: string;
  /** Empty for a success. */
  reason: string;
  logins: number;
}

export const hourOf = (at: Instant): Instant => at - (at % HOUR);

/** Logins counted by the hour. They follow the audit log, so a login itself writes nothing for them. */
@Injectable()
export class LoginTallies {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    stream: AuditStream,
    jobs: Jobs,
  ) {
    stream.follow({
      name: 'login-tallies',
      actions: ['login.succeeded', 'login.failed'],
      handle: (tx, entries) => this.count(tx, entries),
    });
    jobs.forgetExpired('login_tallies', HOUR, {
      key: ['scope', 'hour', 'method', 'reason'],
      column: 'hour',
      keptMs: KEPT_MS,
    });
  }

  /** With several sites, one hour, method and reason may come more than once. */
  async since(siteIds: SiteScope, from: Instant): Promise<Tally[]> {
    const scopes = scopesOf(siteIds);
    const tallies: Tally[][] = [];
    for (let first = 0; first < scopes.length; first += SITES_PER_QUERY) {
      if (first > 0) await giveWay();
      tallies.push(
        await this.db.read.all<Tally>(sql`
          select hour, method, reason, logins from login_tallies
          where scope in (${scopes.slice(first, first + SITES_PER_QUERY)}) and hour >= ${from}`),
      );
    }
    return tallies.flat();
  }

  private async count(tx: Transaction, entries: AuditEntry[]): Promise<void> {
    const tallies = new Map<string, Tally & { scope: string }>();
    for (const { at, siteId, outcome, ...entry } of entries) {
      if (siteId === null || at < this.clock.now() - KEPT_MS) continue;
      const [hour, method] = [hourOf(at), entry.method ?? ''];
      const reason = outcome === 'success' ? '' : (entry.reason ?? 'unknown');
      for (const scope of [siteId, CHAIN]) {
        const key = `${scope} ${hour} ${method} ${reason}`;
        tallies.set(key, { scope, hour, method, reason, logins: (tallies.get(key)?.logins ?? 0) + 1 });
      }
    }
    const rows = [...tallies.values()].map(
      (row) => sql`(${[row.scope, row.hour, row.method, row.reason, row.logins]})`,
    );
    if (rows.length === 0) return;
    await tx.run(sql`
      insert into login_tallies (scope, hour, method, reason, logins) values ${joinSql(rows, ', ')}
      on conflict (scope, hour, method, reason) do update set logins = login_tallies.logins + excluded.logins`);
  }
}
