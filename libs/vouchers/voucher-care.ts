import { Injectable } from '@nestjs/common';
import { EXPIRED, Passes, Sessions, Slots, type Session } from '#libs/access';
import { Audit, changes } from '#libs/audit';
import { soleSiteOf, type Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { parseMac, type MacAddress } from '#libs/inngate';
import { Conflict, found, Invalid } from '#libs/problems';
import { Clock, MINUTE, type Instant } from '#libs/runtime';
import { hasStarted, redeemByOf, type VoucherRecord } from './standing.js';
import { holderOf, noted, Voucher } from './voucher.js';
import type { Extension, VoucherChanges } from './voucher-input.js';
import { Vouchers } from './vouchers.js';

export interface Usage {
  /** Those that hold a place, at the actor's sites. */
  devices: { mac: MacAddress; siteId: string; since: Instant }[];
  /** The latest, at the actor's sites. */
  sessions: Session[];
}

/** What the desk does for a guest who has a voucher. */
@Injectable()
export class VoucherCare {
  constructor(
    private readonly db: Database,
    private readonly vouchers: Vouchers,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly sessions: Sessions,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async usage(actor: Actor, id: string): Promise<Usage> {
    const { pass } = await this.vouchers.get(actor, id);
    if (!pass) return { devices: [], sessions: [] };
    const isHeld = ({ siteId }: { siteId: string }): boolean => actor.holdsAll([siteId]);
    const slots = (await this.slots.of(pass.id)).filter(isHeld);
    return {
      devices: slots.map(({ mac, siteId, createdAt }) => ({ mac, siteId, since: createdAt })),
      sessions: (await this.sessions.ofPass(pass.id)).filter(isHeld),
    };
  }

  update(actor: Actor, id: string, { note }: VoucherChanges): Promise<VoucherRecord> {
    return this.help(actor, id, async (tx, voucher) => {
      await tx.update(Voucher, { id }, noted(note));
      await this.audit.record(tx, actor, {
        ...about(voucher),
        action: 'voucher.updated',
        personal: changes(voucher, { note }),
      });
    });
  }

  extend(actor: Actor, id: string, extension: Extension): Promise<VoucherRecord> {
    return this.help(actor, id, async (tx, voucher) => {
      const now = this.clock.now();
      checkExtension(voucher, extension, now);
      const { pass, batch } = voucher;
      const { minutes = 0, redeemBy } = extension;
      const later = (end: Instant | null): Instant => Math.max(now, end ?? now) + minutes * MINUTE;

      if (batch.format === 'word') await tx.update(Voucher, { id }, { redeemBy: later(redeemByOf(voucher)) });
      else if (!hasStarted(voucher))
        await tx.update(Voucher, { id }, { extraMinutes: voucher.extraMinutes + minutes, redeemBy });
      if (pass?.endsAt) await this.passes.amend(tx, actor, pass, { endsAt: later(pass.endsAt) }, 'extended');
      await this.audit.record(tx, actor, { ...about(voucher), action: 'voucher.extended', details: { ...extension } });
    });
  }

  /** Takes the device offline, and gives its place to another. */
  freeDevice(actor: Actor, id: string, writtenMac: string): Promise<VoucherRecord> {
    const mac = parseMac(writtenMac);
    return this.help(actor, id, async (tx, { pass }) => {
      const slots = pass ? await this.slots.of(pass.id, tx) : [];
      const slot = found(
        slots.find((each) => each.mac === mac && actor.holdsAll([each.siteId])),
        'device on this voucher',
      );
      await this.passes.freeDevice(tx, actor, found(pass, 'pass'), slot.mac, 'freed');
    });
  }

  private async help(
    actor: Actor,
    id: string,
    work: (tx: Transaction, voucher: VoucherRecord) => Promise<void>,
  ): Promise<VoucherRecord> {
    await this.vouchers.get(actor, id, 'guests.help');
    return this.db.write(async (tx) => {
      await work(tx, await this.vouchers.lock(tx, id));
      return this.vouchers.lock(tx, id);
    });
  }
}

function about({ id, soldSiteId, batch }: VoucherRecord): { siteId?: string; subject: string } {
  return { siteId: soldSiteId ?? soleSiteOf(batch), subject: holderOf(id) };
}

function checkExtension(voucher: VoucherRecord, { redeemBy }: Extension, now: Instant): void {
  const { pass, batch } = voucher;
  if (voucher.status === 'revoked') throw new Conflict('This voucher has been revoked.');
  if (voucher.spentAt !== null) throw new Conflict('This voucher topped up another pass. Extend that one.');
  if (voucher.digest === null) throw new Conflict('A newer batch has taken this word.');
  if (pass?.endReason && pass.endReason !== EXPIRED)
    throw new Conflict(`More time would not help: this voucher's pass has ended (${pass.endReason}).`);

  const awaitsFirstUse = !hasStarted(voucher) && batch.format !== 'word';
  if (redeemBy === undefined) {
    if (awaitsFirstUse && voucher.status === 'expired')
      throw new Invalid({ redeemBy: 'The date for its first use has passed. Give a new one.' });
  } else if (!awaitsFirstUse) throw new Invalid({ redeemBy: 'Its clock is already set. Add time instead.' });
  else if (redeemBy <= Math.max(now, batch.validFrom ?? now))
    throw new Invalid({ redeemBy: 'This must be in the future, and after the start.' });
}
