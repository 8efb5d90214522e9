import { Injectable } from '@nestjs/common';
import {
  Admissions,
  bytesLeft,
  entitlementTo,
  isGoodAt,
  isLive,
  Passes,
  Refusal,
  RememberedDevices,
  Slots,
  type Admission,
  type Entitlement,
  type Visit,
} from '#libs/access';
import { Clock } from '#libs/runtime';
import { LoginMethods } from './login-methods.js';

/** Lets known devices back in without a form. A MAC can be cloned, so this earns connectivity and nothing more. */
@Injectable()
export class Returns {
  constructor(
    private readonly slots: Slots,
    private readonly passes: Passes,
    private readonly remembered: RememberedDevices,
    private readonly methods: LoginMethods,
    private readonly admissions: Admissions,
    private readonly clock: Clock,
  ) {}

  /** Nothing for a device that Foyer does not know. */
  async welcomeBack(visit: Visit): Promise<Admission | Refusal | undefined> {
    if (visit.site.knownDevices.readmit === 'off' || !(await this.remembered.hasBeenSeen(visit.device.mac)))
      return undefined;
    const entitlement = (await this.livePass(visit)) ?? (await this.nextPass(visit));
    if (!entitlement || entitlement instanceof Refusal) return entitlement;
    return this.admissions.admit(visit, entitlement, { by: 'returning' });
  }

  private async livePass({ site, device }: Visit): Promise<Entitlement | Refusal | undefined> {
    const slots = await this.slots.ofDevice(device.mac);
    let spent: Refusal | undefined;
    for (const { passId, admittedAt, siteId } of slots) {
      const loggedOut = slots.some((slot) => slot.passId === passId && slot.loggedOutAt !== null);
      const gatewayCannotKnow = site.knownDevices.readmit === 'gateway' && siteId !== site.id;
      const pass = admittedAt === null || loggedOut || gatewayCannotKnow ? undefined : await this.passes.find(passId);
      if (!pass || !isLive(pass, this.clock.now()) || !isGoodAt(pass, site.id)) continue;
      if (bytesLeft(pass) > 0) return entitlementTo(pass);
      spent = new Refusal('data-used-up');
    }
    return spent;
  }

  private async nextPass({ site, device }: Visit): Promise<Entitlement | undefined> {
    if (site.knownDevices.readmit !== 'foyer' || site.knownDevices.memberDays === 0) return undefined;
    const known = await this.remembered.find(device.mac);
    const offered: string[] = known ? this.methods.offeredAt(site, device.locationIndex) : [];
    return known && offered.includes(known.method)
      ? this.methods.find(known.method)?.renew?.(known.holder, site)
      : undefined;
  }
}
