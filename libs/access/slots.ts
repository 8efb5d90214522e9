import { Injectable } from '@nestjs/common';
import { Database, sql, type Reader, type Sql, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Clock } from '#libs/runtime';
import type { Slot } from './slot.js';

export const EVICTION_JOB = 'access.evict';

/** Commits the intent to take devices offline. `Evictions` then sees to it that the gateways follow. */
@Injectable()
export class Slots {
  private readonly evictions: JobQueue<{ siteId: string }>;

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.evictions = jobs.queue(EVICTION_JOB);
  }

  /** The slots that count against the pass's device limit. */
  of(passId: string, reader: Reader = this.db.read): Promise<Slot[]> {
    return reader.all<Slot>(sql`select * from slots where pass_id = ${passId} and released_at is null order by id`);
  }

  /** A device's slots under any pass, latest first. */
  ofDevice(mac: MacAddress, reader: Reader = this.db.read): Promise<Slot[]> {
    return reader.all<Slot>(sql`
      select * from slots where mac = ${mac} and released_at is null order by coalesce(admitted_at, 0) desc, id desc`);
  }

  /** Takes the devices offline and frees their places. `which` is a condition on the table `slots`. */
  release(tx: Transaction, which: Sql, reason: string): Promise<Slot[]> {
    return this.evict(tx, which, reason, sql`, released_at = ${this.clock.now()}`);
  }

  /** Takes the devices offline until they go through the form again. They keep their places. */
  logOut(tx: Transaction, which: Sql, reason: string): Promise<Slot[]> {
    return this.evict(tx, which, reason, sql`, logged_out_at = ${this.clock.now()}`);
  }

  /** Takes the devices offline. They keep their places, and come back without a form once they may. */
  suspend(tx: Transaction, which: Sql, reason: string): Promise<Slot[]> {
    return this.evict(tx, which, reason, sql``);
  }

  tidy(tx: Transaction, siteId: string): Promise<void> {
    return this.evictions.enqueue(tx, { siteId }, { key: siteId });
  }

  private async evict(tx: Transaction, which: Sql, reason: string, also: Sql): Promise<Slot[]> {
    const now = this.clock.now();
    const slots = await tx.all<Slot>(
      sql`update slots set evict_at = ${now}${also} where (${which}) and released_at is null returning *`,
    );
    for (const { id, siteId, mac } of slots) {
      await tx.run(sql`
        update sessions set ended_at = ${now}, end_reason = ${reason}
        where site_id = ${siteId} and mac = ${mac} and ended_at is null and slot_id = ${id}`);
    }
    for (const siteId of new Set(slots.map((slot) => slot.siteId).sort())) await this.tidy(tx, siteId);
    return slots;
  }
}
