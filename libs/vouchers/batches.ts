import { Injectable } from '@nestjs/common';
import { Audit, changes } from '#libs/audit';
import { soleSiteOf, type Actor, type Permission } from '#libs/authority';
import { allOf, Database, pageOf, sql, type Page, type PageRequest, type Transaction } from '#libs/database';
import { Conflict, found, Invalid } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { BatchMaker } from './batch-maker.js';
import { Revocations } from './revocations.js';
import { Batch } from './voucher.js';
import type { BatchChanges } from './voucher-input.js';

export interface BatchFilter {
  site?: string;
  archived?: boolean;
}

/** A batch opens only to those who hold every site where it is good: its codes are worth money at each. */
@Injectable()
export class Batches {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly maker: BatchMaker,
    private readonly revocations: Revocations,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async get(actor: Actor, id: string, permission: Permission = 'vouchers.view'): Promise<Batch> {
    actor.require(permission);
    const batch = found(await this.db.read.findOneBy(Batch, { id, origin: 'staff' }), 'batch');
    actor.requireAt(permission, batch.siteIds);
    return batch;
  }

  /** Newest first. */
  async list(actor: Actor, filter: BatchFilter, page: PageRequest): Promise<Page<Batch>> {
    const site = filter.site === undefined ? undefined : await this.sites.get(actor, filter.site, 'vouchers.view');
    const conditions = allOf(
      actor.scope('vouchers.view', 'first_site_id'),
      filter.archived ? sql`archived_at is not null` : sql`archived_at is null`,
      site && sql`site_ids is null or site_ids like ${`%${site.id}%`}`,
      page.cursor && sql`id < ${page.cursor}`,
    );
    const batches = await this.db.read.select(
      Batch,
      sql`select * from voucher_batches where origin = 'staff' and ${conditions} order by id desc limit ${page.limit + 1}`,
    );
    const { items, next } = pageOf(batches, page, ({ id }) => id);
    return { items: items.filter(({ siteIds }) => actor.holdsAll(siteIds)), next };
  }

  /** New dates bind the vouchers that have not been used. */
  update(actor: Actor, id: string, input: BatchChanges): Promise<Batch> {
    return this.change(actor, id, 'voucher-batch.updated', async (batch, tx) => {
      const { validFrom = batch.validFrom, redeemBy = batch.redeemBy } = input;
      if (validFrom === batch.validFrom && redeemBy === batch.redeemBy) return input;
      if (batch.format === 'word')
        throw new Conflict("A word's dates are fixed. Extend or revoke its voucher instead.");
      if ((redeemBy ?? Infinity) <= (validFrom ?? -Infinity))
        throw new Invalid({ redeemBy: 'This must be after the start.' });
      if ((batch.redeemBy ?? Infinity) <= this.clock.now()) {
        await tx.lock('voucher-formats');
        await this.maker.checkRoom(tx, batch.format, batch);
      }
      return input;
    });
  }

  /** Only tidies the list: the vouchers go on working. */
  setArchived(actor: Actor, id: string, archived: boolean): Promise<Batch> {
    return this.change(actor, id, archived ? 'voucher-batch.archived' : 'voucher-batch.restored', () => ({
      archivedAt: archived ? this.clock.now() : null,
    }));
  }

  /** No code works from the commit on, and a job takes the batch's guests offline. */
  revoke(actor: Actor, id: string, reason: string): Promise<Batch> {
    return this.change(actor, id, 'voucher-batch.revoked', async (batch, tx) => {
      if (batch.revokedAt !== null) return {};
      await this.revocations.sweep(tx, batch.id);
      return { revokedAt: this.clock.now(), revokeReason: reason };
    });
  }

  private async change(
    actor: Actor,
    id: string,
    action: string,
    decide: (batch: Batch, tx: Transaction) => Partial<Batch> | Promise<Partial<Batch>>,
  ): Promise<Batch> {
    await this.get(actor, id, 'vouchers.manage');
    return this.db.write(async (tx) => {
      await tx.lock(`voucher-batch:${id}`);
      const batch = found(await tx.findOneBy(Batch, { id }), 'batch');
      const details = changes(batch, await decide(batch, tx));
      if (Object.keys(details.after).length === 0) return batch;
      await tx.update(Batch, { id }, details.after);
      await this.audit.record(tx, actor, {
        action,
        siteId: soleSiteOf(batch),
        subject: `voucher-batch:${id}`,
        details,
      });
      return { ...batch, ...details.after };
    });
  }
}
