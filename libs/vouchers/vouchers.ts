import { Injectable } from '@nestjs/common';
import { Pass } from '#libs/access';
import { SiteNotHeld, type Actor, type Permission } from '#libs/authority';
import { Database, sql, type Reader, type Sql, type Transaction } from '#libs/database';
import { Forbidden, found } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Codes } from './codes.js';
import { planOf, redeemByOf, statusOf, type IssuedVoucher, type VoucherRecord } from './standing.js';
import { Batch, holderOf, voucherIdOf, type Voucher } from './voucher.js';

/** Staff of any site where a voucher is good may help its guest. */
export function concerns(actor: Actor, voucher: VoucherRecord): boolean {
  return actor.holdsAny(voucher.batch.siteIds) || owns(actor, voucher);
}

/** Seeing its code or revoking it takes more: the site that sold it, or every site where it is good. */
export function owns(actor: Actor, { batch, soldSiteId }: VoucherRecord): boolean {
  return actor.holdsAll(batch.siteIds) || (soldSiteId !== null && actor.holdsAll([soldSiteId]));
}

/** Finds vouchers, each with its batch, its pass and its status. Only the methods that take an actor check rights. */
@Injectable()
export class Vouchers {
  constructor(
    private readonly db: Database,
    private readonly codes: Codes,
    private readonly clock: Clock,
  ) {}

  async get(actor: Actor, id: string, permission: Permission = 'vouchers.view'): Promise<VoucherRecord> {
    actor.require(permission);
    const voucher = found(await this.find(id), 'voucher');
    if (!concerns(actor, voucher)) throw new SiteNotHeld();
    return voucher;
  }

  async getOwn(actor: Actor, id: string, permission: Permission): Promise<VoucherRecord> {
    const voucher = await this.get(actor, id, permission);
    if (!owns(actor, voucher)) throw new Forbidden('This voucher is also good at sites that you do not hold.');
    return voucher;
  }

  async find(id: string, reader: Reader = this.db.read): Promise<VoucherRecord | undefined> {
    return (await this.where(sql`id = ${id}`, reader))[0];
  }

  async findByCode(typed: string, reader: Reader = this.db.read): Promise<VoucherRecord | undefined> {
    return (await this.where(sql`digest in (${this.codes.digestsOf(typed)})`, reader))[0];
  }

  /** The voucher as it stands once every login and change under it is kept waiting. */
  async lock(tx: Transaction, id: string): Promise<VoucherRecord> {
    await tx.lock(holderOf(id));
    return found(await this.find(id, tx), 'voucher');
  }

  /** Whether strangers hold this pass together, through a chosen word. None of them may see or remove another's device. */
  async isShared({ holder }: Pick<Pass, 'holder'>): Promise<boolean> {
    const id = voucherIdOf(holder);
    return id !== undefined && (await this.find(id))?.batch.format === 'word';
  }

  /** `which` is a condition on the table `vouchers`, with any order and limit. */
  async where(which: Sql, reader: Reader = this.db.read): Promise<VoucherRecord[]> {
    const vouchers = await reader.all<Voucher>(sql`select * from vouchers where ${which}`);
    if (vouchers.length === 0) return [];
    const batchIds = [...new Set(vouchers.map(({ batchId }) => batchId))];
    const holders = vouchers.map(({ id }) => holderOf(id));
    const batches = await reader.select(Batch, sql`select * from voucher_batches where id in (${batchIds})`);
    const passes = await reader.select(Pass, sql`select * from passes where holder in (${holders})`);
    const batchById = new Map(batches.map((batch) => [batch.id, batch]));
    const passByHolder = new Map(passes.map((pass) => [pass.holder, pass]));
    return vouchers.map((voucher) => {
      const batch = found(batchById.get(voucher.batchId), 'batch');
      const standing = { ...voucher, batch, pass: passByHolder.get(holderOf(voucher.id)) };
      return { ...standing, status: statusOf(standing, this.clock.now()) };
    });
  }

  issued(voucher: VoucherRecord): IssuedVoucher {
    const { id, batch } = voucher;
    return {
      id,
      code: this.codes.reveal(voucher),
      plan: planOf(voucher),
      siteIds: batch.siteIds,
      validFrom: batch.validFrom,
      redeemBy: redeemByOf(voucher),
      isShared: batch.format === 'word',
    };
  }
}
