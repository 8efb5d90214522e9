import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Gateways } from '#libs/gateways';
import { InnGateError, type MacAddress } from '#libs/inngate';
import { Turns } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { Allowances } from './allowances.js';
import { entitlementTo, type Entitlement } from './entitlement.js';
import { Evictions } from './evictions.js';
import { GatewayLogins } from './gateway-logins.js';
import { bytesLeft, type Pass } from './pass.js';
import { Passes } from './passes.js';
import { Refusal, refusalFor } from './refusal.js';
import { Reservations, type Circumstances } from './reservations.js';
import { hasOpenSession } from './session.js';
import { Settlements, type Admission } from './settlements.js';
import type { Visit } from './visit.js';

/** The one road by which any device gets online. */
@Injectable()
export class Admissions implements OnModuleDestroy {
  private readonly turns = new Turns();

  constructor(
    private readonly reservations: Reservations,
    private readonly logins: GatewayLogins,
    private readonly settlements: Settlements,
    private readonly passes: Passes,
    private readonly allowances: Allowances,
    private readonly evictions: Evictions,
    private readonly gateways: Gateways,
  ) {}

  /** Every refusal is audited here. A double tap waits for the first, and then finds the device online. */
  admit(visit: Visit, entitlement: Entitlement, circumstances: Circumstances): Promise<Admission | Refusal> {
    return this.turns.take(`${visit.site.id} ${visit.device.mac}`, () =>
      this.admitInTurn(visit, entitlement, circumstances),
    );
  }

  /** For a job, on behalf of a device that has a session. It throws if a later try may do better. */
  async admitAgain(site: Site, pass: Pass, mac: MacAddress, by: 'changed' | 'restored'): Promise<void> {
    const claim: Entitlement['claim'] = async (tx) =>
      (await hasOpenSession(tx, { passId: pass.id, siteId: site.id, mac })) ? undefined : new Refusal('sign-in-again');
    const visit = await this.visitFor(site, mac);
    const result =
      visit instanceof Refusal ? visit : await this.admit(visit, { ...entitlementTo(pass), claim }, { by });
    if (result instanceof Refusal && result.details.outage) throw new Error(result.details.cause ?? result.reason);
  }

  /** A visit on behalf of a device that has no browser open, if the gateway sees it. */
  async visitFor(site: Site, mac: MacAddress, address?: string): Promise<(Visit & { isOnline: boolean }) | Refusal> {
    try {
      const gateway = this.gateways.at(site);
      const status = await gateway.devices.status({ mac });
      if (!status.connected || !status.ip || !status.ppli) return new Refusal('device-not-seen');
      const device = {
        mac,
        ip: status.ip,
        ppli: status.ppli,
        vlan: status.vlan,
        locationIndex: status.locationIndex ?? 0,
      };
      const { sid } = await gateway.auth.init({ ...device, secret: this.gateways.loginSecret(site) });
      return { site, sid, device, address, isOnline: status.loggedIn };
    } catch (error) {
      return refusalFor(error);
    }
  }

  /** A guest may have been answered while the gateway was still deciding. */
  onModuleDestroy(): Promise<void> {
    return this.turns.finished();
  }

  private async admitInTurn(
    visit: Visit,
    entitlement: Entitlement,
    circumstances: Circumstances,
  ): Promise<Admission | Refusal> {
    const { site } = visit;
    if (entitlement.plan.dataMegabytes !== null) await this.meter(await this.passes.latestOf(entitlement.holder), site);
    let reservation = await this.reservations.reserve(visit, entitlement, circumstances);
    if (reservation instanceof Refusal) return reservation;

    // The slot is committed first, so that a crash from here on leaves something for the reconciler to find.
    const byGateway = circumstances.by === 'returning' && site.knownDevices.readmit === 'gateway';
    const answer = await this.logins.logIn(visit, reservation, byGateway ? 'relogin' : 'login');
    switch (answer.outcome) {
      case 'refused':
        return this.settlements.release(visit, reservation, answer.refusal);
      case 'unknown':
        return this.settlements.leaveOpen(visit, reservation, answer.refusal);
      case 'admitted':
        reservation = { ...reservation, session: undefined };
    }

    const remember = entitlement.remembered && circumstances.by === 'form';
    const admission = await this.settlements.confirm(
      visit,
      { ...reservation, slot: answer.slot },
      { remember, ...circumstances },
    );
    if (admission instanceof Refusal) return admission;
    if (admission.freed) await this.evictions.hurry(admission.freed.filter(({ siteId }) => siteId === site.id));
    await this.meter(admission.pass, site);
    return { wantedUrl: answer.outcome === 'admitted' ? answer.wantedUrl : undefined, ...admission };
  }

  /** A gateway that cannot be read now is read by the next poll. */
  private async meter(pass: Pass | undefined, site: Site): Promise<void> {
    if (!pass || bytesLeft(pass) === Infinity) return;
    await this.allowances.balance(pass.id, site).catch((error: unknown) => {
      if (!(error instanceof InnGateError)) throw error;
    });
  }
}
