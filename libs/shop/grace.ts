import { Injectable } from '@nestjs/common';
import { Admissions, Passes, Refusal, type Visit } from '#libs/access';
import { Database } from '#libs/database';
import type { Language } from '#libs/languages';
import { DAY, HOUR } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Throttle, type Counter } from '#libs/throttle';
import { Shop } from './shop.js';

/** A few minutes of slow access, in which a guest can reach their bank to confirm a payment. */
@Injectable()
export class Grace {
  constructor(
    private readonly db: Database,
    private readonly shop: Shop,
    private readonly admissions: Admissions,
    private readonly passes: Passes,
    private readonly throttle: Throttle,
    private readonly keyring: Keyring,
  ) {}

  /** Past a cap the guest goes without, and can still pay through the walled garden. */
  async grant(visit: Visit, language: Language): Promise<void> {
    const { site, device } = visit;
    const { graceMinutes, gracePlan, gracesPerDevice, gracesPerSite } = await this.shop.settingsAt(site);
    if (graceMinutes === 0 || !gracePlan) return;
    const counters: Counter[] = [
      [{ name: 'grace-of-device', strikes: gracesPerDevice, windowMs: DAY }, `${site.id} ${device.mac}`],
      [{ name: 'grace-of-site', strikes: gracesPerSite, windowMs: HOUR }, site.id],
    ];
    if ((await this.throttle.waitMs(counters)) > 0) return;
    const current = await this.admissions.visitFor(site, device.mac, visit.address);
    // Slow access must not replace what the device already has.
    if (current instanceof Refusal || current.isOnline) return;

    const plan = {
      slug: '_paying',
      name: 'Time to pay',
      names: { [language.code]: language.say('shop.grace-plan') },
      durationMinutes: graceMinutes,
      devices: 1,
      gatewayPlan: gracePlan,
      dataMegabytes: null,
    };
    await this.admissions.admit(
      current,
      {
        method: 'paying',
        holder: this.holderOf(visit),
        plan,
        siteIds: [site.id],
        renewable: true,
        claim: async (tx, pass) =>
          pass || (await this.throttle.take(tx, counters)) ? undefined : new Refusal('grace-used-up'),
      },
      { by: 'form' },
    );
  }

  /** For a device that is now online under what it bought. */
  async end(visit: Visit): Promise<void> {
    const holder = this.holderOf(visit);
    if ((await this.passes.latestOf(holder))?.endedAt !== null) return;
    await this.db.write((tx) => this.passes.end(tx, { mac: visit.device.mac, address: visit.address }, holder, 'paid'));
  }

  private holderOf({ site, device }: Visit): string {
    return `paying:${this.keyring.digest('grace-pass', `${site.id} ${device.mac}`).slice(0, 22)}`;
  }
}
