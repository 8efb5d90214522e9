import { Injectable } from '@nestjs/common';
import { Evictions, Passes, Refusal, Slots, type Pass, type Slot } from '#libs/access';
import { Database, sql } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import type { Form } from '#libs/logins';
import type { Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { ExtraProofs } from './extra-proofs.js';
import { guestOf, type Holding } from './holding.js';
import { SwapQuota } from './swap-quota.js';

export interface OwnDevice {
  /** Names the device in a form. A page never holds a whole MAC, which would be enough to pass for that device. */
  handle: string;
  mac: MacAddress;
  isOnline: boolean;
  lastLoginAt: Instant;
}

@Injectable()
export class OwnDevices {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly evictions: Evictions,
    private readonly quota: SwapQuota,
    private readonly proofs: ExtraProofs,
    private readonly keyring: Keyring,
  ) {}

  /** At any site. The one that its owner is least likely to miss comes first. */
  async of(pass: Pass): Promise<OwnDevice[]> {
    const slots = (await this.slots.of(pass.id)).filter(({ admittedAt }) => admittedAt !== null);
    const online = await this.db.read.all<{ mac: MacAddress }>(
      sql`select mac from sessions where pass_id = ${pass.id} and ended_at is null`,
    );
    return [...new Set(slots.map(({ mac }) => mac))]
      .map((mac) => ({
        handle: this.keyring.digest('device-handle', `${pass.id} ${mac}`).slice(0, 16),
        mac,
        isOnline: online.some((session) => session.mac === mac),
        lastLoginAt: Math.max(...slots.map((slot) => (slot.mac === mac ? (slot.admittedAt ?? 0) : 0))),
      }))
      .sort((a, b) => Number(a.isOnline) - Number(b.isOnline) || a.lastLoginAt - b.lastLoginAt);
  }

  /** The device that the form's field `device` names, if it still has a place. */
  async named(pass: Pass, form: Form): Promise<OwnDevice | undefined> {
    return (await this.of(pass)).find(({ handle }) => handle === form.device);
  }

  /** Removing a device that has gone already changes nothing. */
  async remove(holding: Holding, form: Form): Promise<Refusal | undefined> {
    const { pass, site } = holding;
    const device = await this.named(pass, form);
    if (!device) return undefined;
    const unproved = await this.proofs.check(holding, form);
    if (unproved) return unproved;

    const freed = await this.db.write(async (tx): Promise<Slot[] | Refusal> => {
      await tx.lock(pass.holder);
      if (!(await this.slots.of(pass.id, tx)).some(({ mac }) => mac === device.mac)) return [];
      const overQuota = await this.quota.refusal(holding, tx);
      return overQuota ?? this.passes.freeDevice(tx, guestOf(holding), pass, device.mac, 'removed');
    });
    if (freed instanceof Refusal) return freed;
    await this.evictions.hurry(freed.filter(({ siteId }) => siteId === site.id));
    return undefined;
  }
}
