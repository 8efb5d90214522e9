import { Injectable } from '@nestjs/common';
import { isLive, Passes, RememberedDevices, Slots, type Pass } from '#libs/access';
import type { GuestActor } from '#libs/audit';
import type { Actor } from '#libs/authority';
import type { Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { termsOf, type Plan } from '#libs/plans';
import { Clock, MINUTE } from '#libs/runtime';
import { memberHolder, memberStatus, type Member } from './member.js';

type Who = Actor | GuestActor;

/** Carries a change to a member through to their live pass and remembered devices. */
@Injectable()
export class MemberPasses {
  constructor(
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly remembered: RememberedDevices,
    private readonly clock: Clock,
  ) {}

  /** `newPlan` is given when the member was moved to it. */
  async follow(tx: Transaction, who: Who, before: Member, after: Member, newPlan?: Plan): Promise<void> {
    const holder = memberHolder(after);
    const status = memberStatus(after, this.clock.now());
    if (status !== 'active') return this.passes.end(tx, who, holder, `member-${status}`);
    if (after.passwordVersion !== before.passwordVersion) await this.shutOutDevices(tx, who, holder);

    const pass = await this.passes.lock(tx, holder);
    const hasNewTerms = newPlan !== undefined || after.endsAt !== before.endsAt || after.username !== before.username;
    if (hasNewTerms && pass && isLive(pass, this.clock.now())) await this.amend(tx, who, pass, after, newPlan);
  }

  private async shutOutDevices(tx: Transaction, who: Who, holder: string): Promise<void> {
    const reason = 'password-changed';
    const pass = await this.passes.lock(tx, holder);
    if (!pass || pass.plan.dataMegabytes === null) return this.passes.end(tx, who, holder, reason);
    // A metered pass stays, or a new password would refill the allowance.
    await this.remembered.forgetAllOf(tx, holder);
    for (const mac of await this.devicesOn(tx, pass)) await this.passes.freeDevice(tx, who, pass, mac, reason);
  }

  private async amend(tx: Transaction, who: Who, pass: Pass, member: Member, newPlan?: Plan): Promise<void> {
    const plan = termsOf(newPlan ?? pass.plan);
    for (const mac of (await this.devicesOn(tx, pass)).slice(plan.devices)) {
      await this.passes.freeDevice(tx, who, pass, mac, 'plan-changed');
    }
    // Time that staff added stays, unless the plan changes or the old end date had cut the pass short.
    const keepsItsEnd = !newPlan && pass.endsAt !== pass.notAfter;
    const ownEnd = keepsItsEnd ? pass.endsAt : pass.startedAt && pass.startedAt + plan.durationMinutes * MINUTE;
    const endsAt = ownEnd && Math.min(ownEnd, member.endsAt ?? Infinity);
    const amendment = { plan, endsAt, notAfter: member.endsAt, label: member.username };
    await this.passes.amend(tx, who, pass, amendment, 'member-changed');
  }

  /** Oldest first. */
  private async devicesOn(tx: Transaction, pass: Pass): Promise<MacAddress[]> {
    return [...new Set((await this.slots.of(pass.id, tx)).map(({ mac }) => mac))];
  }
}
