import { Injectable } from '@nestjs/common';
import { Gateways } from '#libs/gateways';
import { isRefusal, OutcomeUnknown, ResultCode, type AccountSlot, type MacAddress } from '#libs/inngate';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import type { Pass } from './pass.js';
import type { Slot } from './slot.js';

const PREFIX = 'foyer-';

export const userIdOf = (slot: Pick<Slot, 'id'>): string => PREFIX + slot.id;

/** The accounts that Foyer keeps on a gateway, one for each slot. No guest ever sees their credentials. */
@Injectable()
export class GatewayAccounts {
  constructor(
    private readonly gateways: Gateways,
    private readonly keyring: Keyring,
  ) {}

  /** Derived rather than stored, so that the database holds no gateway credentials. */
  credentials(slot: Slot): { userId: string; password: string } {
    return { userId: userIdOf(slot), password: this.keyring.digest('gateway-account', slot.id).slice(0, 24) };
  }

  async find(site: Site, slot: Slot): Promise<AccountSlot | undefined> {
    return (await this.gateways.at(site).accounts.get({ userId: userIdOf(slot) }))[0];
  }

  async add(site: Site, pass: Pass, slot: Slot, triesLeft = 2): Promise<void> {
    // The gateway does RADIUS accounting only for accounts of this creator, under their billing id.
    const isRadius = pass.method === 'radius';
    try {
      await this.gateways.at(site).accounts.add({
        creator: isRadius ? 'radius' : 'foyer',
        billingId: (isRadius && pass.label) || undefined,
        ...this.credentials(slot),
        planName: slot.gatewayPlan ?? undefined,
        description: this.mark(site),
        validFrom: 'now',
        validUntil: new Date(slot.validUntil),
        sharingMax: 1,
      });
    } catch (error) {
      const unknown = error instanceof OutcomeUnknown;
      const mayExist = unknown || isRefusal(error, ResultCode.BadValue, ResultCode.ModuleFailed);
      if (mayExist && (await this.find(site, slot))) return;
      if (!unknown || triesLeft === 1) throw error;
      await this.add(site, pass, slot, triesLeft - 1);
    }
  }

  async delete(site: Site, slots: Pick<Slot, 'id'>[]): Promise<void> {
    if (slots.length > 0) await this.gateways.at(site).accounts.delete({ userIds: slots.map(userIdOf) });
  }

  /** The slot ids of every account that this site, of this installation, has made. */
  async slotIdsAt(site: Site): Promise<string[]> {
    const description = this.mark(site);
    const accounts = await this.gateways.at(site).accounts.list({ description }, { deadlineMs: 30_000 });
    return accounts.flatMap(({ userId, description: found }) =>
      found === description && userId?.startsWith(PREFIX) ? [userId.slice(PREFIX.length)] : [],
    );
  }

  /** Whether the device is online, and (where there are accounts) this slot's has been used. */
  async hasAdmitted(site: Site, slot: Slot): Promise<boolean> {
    if (!(await this.isLoggedIn(site, slot.mac))) return false;
    if (slot.gatewayPlan === null) return true;
    const account = await this.find(site, slot);
    return account?.mac === slot.mac || (account?.loginCount ?? 0) > 0;
  }

  /** Returns once the device is known to be out. */
  async logOut(site: Site, mac: MacAddress): Promise<void> {
    try {
      await this.gateways.at(site).auth.logout({ mac });
    } catch (error) {
      if (isRefusal(error, ResultCode.DeviceNotOnLan)) return;
      // A device that was out already may get the same code as a logout that failed.
      if (!(isRefusal(error) || error instanceof OutcomeUnknown) || (await this.isLoggedIn(site, mac))) throw error;
    }
  }

  async isLoggedIn(site: Site, mac: MacAddress): Promise<boolean> {
    const status = await this.gateways.at(site).devices.status({ mac });
    return status.connected && status.loggedIn;
  }

  private mark(site: Site): string {
    return `Foyer ${site.id}`;
  }
}
