import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { DeviceBlock, Evictions, Slots, type Slot } from '#libs/access';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { allOf, Database, pageOf, sql, type Page, type PageRequest, type Transaction } from '#libs/database';
import { macField } from '#libs/gateways';
import type { MacAddress } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { field, found } from '#libs/problems';
import { Clock, newId, SECOND } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';

export const newBlock = z.strictObject({
  mac: macField,
  site: field.slug.nullable().describe('`null` for the whole chain.'),
  reason: field.reason,
});
export type NewBlock = z.output<typeof newBlock>;

export interface Block extends DeviceBlock {
  site: Site | null;
}

/** Devices that may not go online, at one site or at all. */
@Injectable()
export class Blocks {
  private readonly sweeps: JobQueue<{ id: string }>;

  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly slots: Slots,
    private readonly evictions: Evictions,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.sweeps = jobs.define('blocks.sweep', ({ id }) => this.sweep(id));
  }

  /** Those that hold at any of the actor's sites, newest first. */
  async list(actor: Actor, filter: { site?: string; mac?: MacAddress }, page: PageRequest): Promise<Page<Block>> {
    const site = filter.site === undefined ? undefined : await this.sites.get(actor, filter.site, 'guests.view');
    const conditions = allOf(
      sql`site_id is null or ${site ? sql`site_id = ${site.id}` : actor.scope('guests.view', 'site_id')}`,
      filter.mac && sql`mac = ${filter.mac}`,
      page.cursor && sql`id < ${page.cursor}`,
    );
    const blocks = await this.db.read.all<DeviceBlock>(
      sql`select * from device_blocks where ${conditions} order by id desc limit ${page.limit + 1}`,
    );
    return pageOf(await Promise.all(blocks.map((block) => this.withSite(block))), page, ({ id }) => id);
  }

  /** The device goes offline, and its places go back to their passes. Blocking it twice gives the first block. */
  async add(actor: Actor, { mac, site, reason }: NewBlock): Promise<Block> {
    const siteId = site === null ? null : (await this.sites.named(site)).id;
    actor.requireAt('devices.block', siteId);
    const [block, released] = await this.db.write(async (tx): Promise<[DeviceBlock, Slot[]]> => {
      await tx.lock(`block:${mac}`);
      const blocks = await tx.all<DeviceBlock>(sql`select * from device_blocks where mac = ${mac}`);
      const same = blocks.find((each) => each.siteId === siteId);
      if (same) return [same, []];
      const now = this.clock.now();
      const made = { id: newId(), mac, siteId, reason, createdBy: actor.label, createdAt: now };
      await tx.insert(DeviceBlock, made);
      await this.record(tx, actor, 'device.blocked', made);
      await this.sweeps.enqueue(tx, { id: made.id }, { at: now + 2 * SECOND });
      return [made, await this.release(tx, made)];
    });
    await this.evictions.hurry(released);
    return this.withSite(block);
  }

  async remove(actor: Actor, id: string): Promise<void> {
    actor.require('devices.block');
    await this.db.write(async (tx) => {
      const block = found(await tx.one<DeviceBlock>(sql`select * from device_blocks where id = ${id}`), 'block');
      actor.requireAt('devices.block', block.siteId);
      if (await tx.delete(DeviceBlock, { id })) await this.record(tx, actor, 'device.unblocked', block);
    });
  }

  /** Logins take no lock on their MAC, so this catches one whose commit overlapped the block's. */
  private sweep(id: string): Promise<void> {
    return this.db.write(async (tx) => {
      const block = await tx.one<DeviceBlock>(sql`select * from device_blocks where id = ${id}`);
      if (block) await this.release(tx, block);
    });
  }

  private release(tx: Transaction, { mac, siteId }: DeviceBlock): Promise<Slot[]> {
    return this.slots.release(tx, allOf(sql`mac = ${mac}`, siteId && sql`site_id = ${siteId}`), 'blocked');
  }

  private record(tx: Transaction, actor: Actor, action: string, block: DeviceBlock): Promise<void> {
    const { id, mac, siteId, reason } = block;
    return this.audit.record(tx, actor, { action, siteId, subject: `block:${id}`, mac, personal: { reason } });
  }

  private async withSite(block: DeviceBlock): Promise<Block> {
    return { ...block, site: block.siteId === null ? null : await this.sites.byId(block.siteId) };
  }
}
