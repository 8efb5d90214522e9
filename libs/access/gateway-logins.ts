import { Injectable } from '@nestjs/common';
import { Gateways } from '#libs/gateways';
import { InnGateError, isRefusal, OutcomeUnknown, ResultCode, type Login } from '#libs/inngate';
import { Clock, MINUTE } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { Allowances } from './allowances.js';
import { GatewayAccounts } from './gateway-accounts.js';
import { Refusal, refusalFor } from './refusal.js';
import type { Reservation } from './reservations.js';
import type { Slot } from './slot.js';
import type { Visit } from './visit.js';

export type GatewayAnswer =
  /** `slot` holds what the gateway now has. */
  | { outcome: 'admitted'; slot: Slot; wantedUrl?: string }
  | { outcome: 'already-online'; slot: Slot }
  | { outcome: 'refused' | 'unknown'; refusal: Refusal };

/** Foyer holds the clock and the allowance, so an account that is lost or out of date is simply made again. */
const ACCOUNT_LOST = [ResultCode.BadCode, ResultCode.BadUserOrPassword, ResultCode.OutsideAccountDates];

/** A login in progress. `inDoubt` holds from sending `auth_login` until the gateway has said what came of it. */
interface Progress extends Reservation {
  inDoubt: boolean;
}

/** The gateway's part of a login. It never repeats a write without first looking at what the last one did. */
@Injectable()
export class GatewayLogins {
  constructor(
    private readonly gateways: Gateways,
    private readonly accounts: GatewayAccounts,
    private readonly allowances: Allowances,
    private readonly clock: Clock,
  ) {}

  async logIn(visit: Visit, reservation: Reservation, mode: 'login' | 'relogin'): Promise<GatewayAnswer> {
    const { earlier, session, slot } = reservation;
    const progress = { inDoubt: earlier !== undefined && earlier.attemptAt !== null, ...reservation };
    try {
      const isSame = earlier?.gatewayPlan === slot.gatewayPlan;
      if (
        earlier &&
        isSame &&
        (progress.inDoubt || session) &&
        (await this.accounts.hasAdmitted(visit.site, earlier))
      ) {
        return { outcome: 'already-online', slot: earlier };
      }
      progress.inDoubt = false;
      await this.prepareAccount(visit.site, progress);
      const login = await this.send(visit, progress, earlier && isSame ? mode : 'login');
      if (login?.mac && login.mac !== slot.mac) {
        await this.accounts.logOut(visit.site, login.mac);
        return {
          outcome: 'refused',
          refusal: new Refusal('stale-sid', { cause: 'The gateway admitted another device than the SID named.' }),
        };
      }
      if (slot.gatewayPlan === null) await this.limitTime(visit.site, progress);
      return { outcome: 'admitted', slot: progress.slot, wantedUrl: login?.preloginUrl ?? login?.requestedUrl };
    } catch (error) {
      return { outcome: progress.inDoubt ? 'unknown' : 'refused', refusal: refusalFor(error) };
    }
  }

  /** Without an account, only the session's own duration limits the device while Foyer is away. */
  async setDuration(site: Site, { mac, validUntil }: Slot): Promise<void> {
    const durationMinutes = Math.max(1, Math.ceil((validUntil - this.clock.now()) / MINUTE));
    await this.gateways.at(site).auth.update({ mac, durationMinutes });
  }

  private async prepareAccount(site: Site, progress: Progress): Promise<void> {
    const { pass, slot, earlier } = progress;
    if (earlier && earlier.gatewayPlan !== slot.gatewayPlan) {
      // An account's plan is fixed by its first login.
      if (progress.session) await this.accounts.logOut(site, slot.mac);
      await this.remakeAccount(site, progress);
    } else if (slot.gatewayPlan !== null) {
      if (!earlier || (earlier.admittedAt === null && !(await this.accounts.find(site, slot))))
        await this.accounts.add(site, pass, slot);
      else progress.slot = { ...slot, validUntil: earlier.validUntil };
    }
  }

  private async remakeAccount(site: Site, progress: Progress): Promise<void> {
    const { pass, earlier } = progress;
    progress.slot = { ...progress.slot, validUntil: pass.endsAt ?? progress.slot.validUntil };
    if (earlier) await this.allowances.closeAccount(site, earlier);
    await this.accounts.delete(site, [progress.slot]);
    if (progress.slot.gatewayPlan !== null) await this.accounts.add(site, pass, progress.slot);
  }

  /** The gateway's reply, or nothing when the reply was lost and the device turned out to be online. */
  private async send({ site, sid }: Visit, progress: Progress, mode: 'login' | 'relogin'): Promise<Login | undefined> {
    const hasAccount = progress.slot.gatewayPlan !== null && mode === 'login';
    const credentials = hasAccount ? this.accounts.credentials(progress.slot) : { mode };
    const spent = progress.earlier ? [ResultCode.TimeOrVolumeUsedUp] : [];
    let [mayRemake, mayRepeat] = [hasAccount, true];
    for (;;) {
      try {
        return await this.gateways
          .at(site)
          .auth.login({ sid, secret: this.gateways.loginSecret(site), ...credentials });
      } catch (error) {
        if (error instanceof OutcomeUnknown) {
          progress.inDoubt = true;
          if (await this.accounts.hasAdmitted(site, progress.slot)) return undefined;
          if (!mayRepeat) throw error;
          mayRepeat = false;
        } else if (mayRemake && isRefusal(error, ...ACCOUNT_LOST, ...spent)) {
          mayRemake = false;
          await this.remakeAccount(site, progress);
        } else {
          throw error;
        }
      }
    }
  }

  private async limitTime(site: Site, progress: Progress): Promise<void> {
    try {
      await this.setDuration(site, progress.slot);
    } catch (error) {
      if (!(error instanceof InnGateError)) throw error;
      // The guest is online all the same. Recording that the gateway was told nothing makes a job tell it.
      progress.slot = { ...progress.slot, validUntil: 0 };
    }
  }
}
