import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Evictions, EXPIRED, Passes, Slots, type Pass } from '#libs/access';
import { SiteNotHeld, type Actor, type Permission } from '#libs/authority';
import { Database, sql } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Conflict, found } from '#libs/problems';
import { Clock, MINUTE } from '#libs/runtime';
import { StayBook, stayIdOf } from '#libs/stays';
import { MAX_EXTENSION_MINUTES, VoucherCare, voucherIdOf } from '#libs/vouchers';
import { Tries } from './tries.js';

export const extraMinutes = z.int().min(1).max(MAX_EXTENSION_MINUTES);

/** What the desk does for a guest's pass, whichever method it came from. */
@Injectable()
export class PassCare {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly evictions: Evictions,
    private readonly tries: Tries,
    private readonly vouchers: VoucherCare,
    private readonly stays: StayBook,
    private readonly clock: Clock,
  ) {}

  /** A pass that is good across the chain is a hotel's business once its guest has turned up there. */
  async concerns(actor: Actor, pass: Pass): Promise<boolean> {
    if (actor.holdsAll(pass.siteIds)) return true;
    if (!actor.holdsAny(pass.siteIds)) return false;
    const session = await this.db.read.one(
      sql`select 1 from sessions where pass_id = ${pass.id} and ${actor.scope('guests.view', 'site_id')} limit 1`,
    );
    return session !== undefined || (await this.tries.ofHolder(actor, pass.holder)).length > 0;
  }

  async get(actor: Actor, id: string, permission: Permission = 'guests.view'): Promise<Pass> {
    actor.require(permission);
    const pass = found(await this.passes.find(id), 'pass');
    if (!(await this.concerns(actor, pass))) throw new SiteNotHeld();
    return pass;
  }

  /** Free of charge. For a pass that has run out, the time counts from now. */
  async extend(actor: Actor, id: string, minutes: number): Promise<Pass> {
    const { holder } = await this.get(actor, id, 'guests.help');
    const voucherId = voucherIdOf(holder);
    if (voucherId) return found((await this.vouchers.extend(actor, voucherId, { minutes })).pass, 'pass');

    return this.db.write(async (tx) => {
      const stayId = stayIdOf(holder);
      const stay = stayId === undefined ? undefined : await this.stays.lock(tx, stayId);
      const pass = await this.passes.lock(tx, holder);
      if (pass?.id !== id) throw new Conflict('This guest has a newer pass. Extend that one.');
      if (pass.endsAt === null) throw new Conflict('This pass has not started, so all of its time is left.');
      if (pass.endReason !== null && pass.endReason !== EXPIRED)
        throw new Conflict(`More time would not help: this pass has ended (${pass.endReason}).`);
      const endsAt = Math.max(this.clock.now(), pass.endsAt) + minutes * MINUTE;
      if (pass.method === 'member' && endsAt > (pass.notAfter ?? Infinity))
        throw new Conflict("That would outlast the membership. Change the member's end date first.");
      if (!stay) return this.passes.amend(tx, actor, pass, { endsAt }, 'extended');

      // A room's pass follows its stay, which would otherwise refuse a login after check-out time.
      if (stay.endedAt !== null) throw new Conflict('This guest has checked out. Sell a voucher instead.');
      await this.stays.change(tx, actor, stay, { endsAt, lateUntil: endsAt });
      return found(await this.passes.find(id, tx), 'pass');
    });
  }

  /** Takes the device offline and gives its place to another. It uses none of the guest's swaps. */
  async freeDevice(actor: Actor, id: string, mac: MacAddress): Promise<void> {
    const pass = await this.get(actor, id, 'guests.help');
    const slots = await this.slots.of(id);
    found(
      slots.find((slot) => slot.mac === mac && actor.holdsAll([slot.siteId])),
      'device on this pass',
    );
    await this.evictions.hurry(await this.db.write((tx) => this.passes.freeDevice(tx, actor, pass, mac, 'freed')));
  }
}
