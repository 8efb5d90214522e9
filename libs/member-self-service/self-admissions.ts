import { Injectable } from '@nestjs/common';
import { Admissions, Refusal, type Admission, type Entitlement, type Visit } from '#libs/access';
import { Looks } from '#libs/brands';
import type { MacAddress } from '#libs/inngate';
import { MemberMethod, type Member } from '#libs/members';
import { Clock, DAY, HOUR } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { dayAt, methodsAt } from '#libs/sites';
import { Throttle, type Counter } from '#libs/throttle';
import type { Occasion } from './member-letters.js';
import { SignUpRules } from './sign-up-rules.js';

/** The method of a grace pass. */
export const SIGN_UP = 'sign-up';
const perDevice = { name: 'sign-up-grace-device', strikes: 2, windowMs: DAY };

/** Puts a device online in the course of a sign-up or a reset, when its SID may be long gone. */
@Injectable()
export class SelfAdmissions {
  constructor(
    private readonly admissions: Admissions,
    private readonly method: MemberMethod,
    private readonly rules: SignUpRules,
    private readonly looks: Looks,
    private readonly throttle: Throttle,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** A few minutes for fetching the mail. */
  async withGrace(visit: Visit): Promise<Admission | Refusal> {
    const { site } = visit;
    const offer = await this.rules.offerAt(site);
    if (!offer?.graceMinutes) return new Refusal('no-more-grace');
    const device = `${site.id} ${visit.device.mac}`;
    const counters: Counter[] = [
      [perDevice, device],
      [{ name: 'sign-up-grace-site', strikes: offer.gracePassesPerHour, windowMs: HOUR }, site.id],
    ];
    return this.admit(visit, {
      method: SIGN_UP,
      holder: `${SIGN_UP}:${this.keyring.digest('sign-up-grace', `${device} ${dayAt(site, this.clock.now())}`).slice(0, 22)}`,
      plan: { ...offer.plan, durationMinutes: offer.graceMinutes, devices: 1, dataMegabytes: null },
      siteIds: [site.id],
      renewable: true,
      claim: async (tx, pass) =>
        pass || (await this.throttle.take(tx, counters)) ? undefined : new Refusal('no-more-grace'),
    });
  }

  async asMember({ site, address }: Occasion, member: Member, mac: MacAddress): Promise<Admission | Refusal> {
    const visit = await this.admissions.visitFor(site, mac, address);
    if (visit instanceof Refusal) return visit;
    const entitlement = await this.method.entitle(member, site);
    return entitlement instanceof Refusal ? entitlement : this.admit(visit, entitlement);
  }

  private async admit(visit: Visit, entitlement: Entitlement): Promise<Admission | Refusal> {
    if (!methodsAt(visit.site, visit.device.locationIndex).member) return new Refusal('method-not-offered');
    const { termsVersion } = await this.looks.of(visit.site);
    return this.admissions.admit(visit, entitlement, { by: 'form', termsVersion });
  }
}
