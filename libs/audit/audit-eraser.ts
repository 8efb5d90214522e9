import { Injectable } from '@nestjs/common';
import { sql, type Sql, type Transaction } from '#libs/database';
import type { Instant } from '#libs/runtime';
import { Chain, formatHead, Seal, START, type StoredEntry } from './chain.js';
import { SEAL_LOCK } from './sealer.js';

const ERASED = { mac: null, address: null, personal: null };

/**
 * The only two ways to take something out of the log and keep it verifying. Each first checks the seal that it replaces,
 * so that neither can be used to cover up tampering.
 */
@Injectable()
export class AuditEraser {
  constructor(private readonly chain: Chain) {}

  /** Empties the personal fields of up to `limit` entries that meet the condition, and says of how many. */
  async erase(tx: Transaction, condition: Sql, limit: number): Promise<number> {
    await tx.lock(SEAL_LOCK);
    const rows = await tx.all<StoredEntry & (Seal | { place: null })>(sql`
      select * from audit_entries left join audit_seals on entry_id = id
      where (${condition}) and coalesce(mac, address, personal) is not null limit ${limit}`);
    for (const row of rows) {
      if (row.place === null || row.tag !== this.chain.personalTag(row.link, row)) continue;
      const tag = this.chain.personalTag(row.link, ERASED);
      await tx.run(sql`update audit_seals set tag = ${tag} where place = ${row.place}`);
    }
    return tx.run(sql`
      update audit_entries set mac = null, address = null, personal = null where id in (${rows.map(({ id }) => id)})`);
  }

  /** Deletes up to `limit` of a site's (or the chain's own) sealed entries from before an instant, and says how many. */
  async retire(tx: Transaction, siteId: string | null, before: Instant, limit: number): Promise<number> {
    await tx.lock(SEAL_LOCK);
    const rows = await tx.all<StoredEntry & Seal>(sql`
      select * from audit_entries cross join audit_seals
      where ${siteId === null ? sql`site_id is null` : sql`site_id = ${siteId}`} and at < ${before} and entry_id = id
      order by at, id limit ${limit}`);
    for (const row of rows) await this.retireSeal(tx, row);
    return tx.run(sql`delete from audit_entries where id in (${rows.map(({ id }) => id)})`);
  }

  /** Neighbouring retired seals fold into one, so the chain takes no room for what is gone. */
  private async retireSeal(tx: Transaction, row: StoredEntry & Seal): Promise<void> {
    const previous = await tx.one<Seal>(sql`select * from audit_seals where place = ${row.place - 1}`);
    const next = await tx.one<Seal>(sql`select * from audit_seals where place > ${row.place} order by place limit 1`);
    // An altered entry goes too, since its time is up, but its seal stays to tell of it.
    if (row.link !== this.chain.link(previous ?? START, row)) return;
    if (row.tag !== this.chain.personalTag(row.link, row)) return;

    const earlier = previous && this.chain.isRetired(previous) ? previous : undefined;
    const last = next && this.chain.isRetired(next) && next.retiredAfter === formatHead(row) ? next : row;
    const retiredAfter = earlier?.retiredAfter ?? formatHead(previous ?? START);
    const tag = this.chain.retiredTag({ ...last, retiredAfter });
    await tx.run(sql`update audit_seals set retired_after = ${retiredAfter}, tag = ${tag} where place = ${last.place}`);
    await tx.run(sql`delete from audit_seals where place >= ${(earlier ?? row).place} and place < ${last.place}`);
  }
}
