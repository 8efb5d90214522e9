import { Injectable } from '@nestjs/common';
import { Audit, AuditEraser } from '#libs/audit';
import { Actor } from '#libs/authority';
import { allOf, Database, identifier, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { MemberStore } from '#libs/members';
import { Clock, DAY, HOUR, type Instant } from '#libs/runtime';
import { Erasure } from './erasure.js';
import { RetentionPeriods, type PeriodName } from './retention-periods.js';
import { stretches } from './stretches.js';
import { sweeps, type Sweep } from './sweeps.js';
import { memberTrail } from './trail.js';

/** A few milliseconds of work each. */
const ROWS_PER_COMMIT = 200;
const ENTRIES_PER_COMMIT = 50;

const retention = Actor.system('retention');

/** For each site that has a period, and for the chain (`null`): what ended before this instant is due. */
type Cutoffs = Map<string | null, Instant>;

/** Deletes or blanks what has outlived its site's period, in small commits. */
@Injectable()
export class Retention {
  constructor(
    private readonly db: Database,
    private readonly periods: RetentionPeriods,
    private readonly members: MemberStore,
    private readonly erasure: Erasure,
    private readonly auditEraser: AuditEraser,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.every('privacy.retention', 6 * HOUR, (stopping) => this.apply(stopping));
  }

  private async apply(stopping: AbortSignal): Promise<void> {
    const details: Record<string, number> = { members: await this.eraseIdleMembers(stopping) };
    for (const sweep of sweeps) details[sweep.table] = await this.sweep(sweep, stopping);
    details.auditEntries = await this.retireEntries(stopping);
    if (Object.values(details).every((count) => count === 0)) return;
    await this.db.write((tx) => this.audit.record(tx, retention, { action: 'retention.applied', details }));
  }

  private async cutoffs(period: PeriodName): Promise<Cutoffs> {
    const cutoffs: Cutoffs = new Map();
    for (const { id } of [{ id: null }, ...(await this.db.read.all<{ id: string }>(sql`select id from sites`))]) {
      const days = (await this.periods.at(id)).applied[period];
      if (days !== 'forever') cutoffs.set(id, this.clock.now() - days * DAY);
    }
    return cutoffs;
  }

  private async sweep(sweep: Sweep, stopping: AbortSignal): Promise<number> {
    const { table, period, born, ended, site, stillPersonal } = sweep;
    const cutoffs = await this.cutoffs(period);
    const latest = Math.max(0, ...cutoffs.values());
    let count = 0;
    for await (const stretch of stretches(this.db.read, table, sql`${born} >= ${latest}`)) {
      if (stopping.aborted) break;
      const rows = await this.db.read.all<{ id: string; siteId: string; ended: Instant }>(sql`
        select id, ${site ?? sql`null`} as site_id, ${ended} as ended from ${identifier(table)}
        where ${allOf(stretch, sql`${ended} < ${latest}`, stillPersonal)}`);
      const due = rows.filter((row) => !site || row.ended < (cutoffs.get(row.siteId) ?? 0)).map(({ id }) => id);
      count += due.length;
      while (due.length > 0) {
        const ids = due.splice(0, ROWS_PER_COMMIT);
        await this.db.write((tx) => sweep.forget(tx, ids));
      }
    }
    return count;
  }

  private async eraseIdleMembers(stopping: AbortSignal): Promise<number> {
    let count = 0;
    for (const [siteId, since] of await this.cutoffs('idleMemberDays')) {
      while (!stopping.aborted) {
        const [idle] = await this.members.idle(siteId, since, 1);
        if (!idle) break;
        count += await this.db.write(async (tx) => {
          const member = await this.members.lock(tx, idle.id);
          if (!member || member.lastSeenAt !== idle.lastSeenAt) return 0;
          const trail = memberTrail(member);
          await this.erasure.apply(tx, retention, trail);
          await this.audit.record(tx, retention, {
            action: 'guest.erased',
            siteId,
            subject: trail.holders[0],
            reason: 'idle',
          });
          return 1;
        });
      }
    }
    return count;
  }

  private async retireEntries(stopping: AbortSignal): Promise<number> {
    let count = 0;
    for (const [siteId, before] of await this.cutoffs('auditDays')) {
      for (let retired = ENTRIES_PER_COMMIT; retired === ENTRIES_PER_COMMIT && !stopping.aborted; count += retired) {
        retired = await this.db.write((tx) => this.auditEraser.retire(tx, siteId, before, ENTRIES_PER_COMMIT));
      }
    }
    return count;
  }
}
