import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { GuestActor } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Gateways } from '#libs/gateways';
import { InnGateError, isRefusal, OutcomeUnknown, type Posting } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import type { Money } from '#libs/money';
import { Clock, MINUTE, SECOND, Turns } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { PmsLink, postingType, toPmsAmount, type PmsSettings, type Stay } from '#libs/stays';
import { BillingLog, type Sighting } from './billing-log.js';
import { ChargeBook, POSTING_MS, SETTLE_JOB, type Conclusion } from './charge-book.js';
import type { RoomCharge } from './room-charge.js';

const DEADLINE_MS = 8 * SECOND;
const WAIT_STEP_MS = 100;
/** With the job's growing waits, about an hour. */
const LOOKS = 12;

const settler = Actor.system('room-charges');

export const doubts: Record<Exclude<Sighting, 'found'> | 'unread', string> = {
  absent: 'The gateway gave no answer, and its billing log does not show the charge.',
  lookalike: 'The billing log shows this amount for the room, but without a reference.',
  unread: 'The gateway gave no answer, and its billing log could not be read.',
};

/** The log cannot settle this one, so it waits for staff. */
const CONTRADICTED = 'The gateway reported a failure, yet logged the charge.';

type Outcome = Pick<Conclusion, 'to' | 'cause'>;

export function canPost(price: Money, settings: PmsSettings): boolean {
  return postingType(settings) !== undefined && toPmsAmount(price, settings) !== undefined;
}

/** Sends committed charges to the PMS, once. Whatever follows a lost reply or a crash only looks. */
@Injectable()
export class Postings implements OnModuleDestroy {
  private readonly underWay = new Turns();

  constructor(
    private readonly book: ChargeBook,
    private readonly log: BillingLog,
    private readonly link: PmsLink,
    private readonly gateways: Gateways,
    private readonly sites: Sites,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.define<{ id: string }>(
      SETTLE_JOB,
      async ({ id }, { isLast }) => {
        const { state } = await this.settle(await this.book.get(id));
        if (state === 'unknown' && !isLast) throw new Error('The outcome of a room charge is still unknown.');
      },
      { concurrency: 8, maxRetryMs: 10 * MINUTE, maxAttempts: LOOKS },
    );
  }

  /** For the caller that committed the intent, and nobody else. */
  post(who: Actor | GuestActor, site: Site, charge: RoomCharge): Promise<RoomCharge> {
    return this.underWay.take(charge.id, async () => {
      const { to, cause } = await this.send(site, charge, who instanceof Actor ? undefined : who.mac);
      // A second try that fails leaves the first as doubtful as it was.
      const isSecondTry = charge.sentAt !== charge.createdAt;
      return this.book.conclude(who, site, charge, {
        from: to === 'posted' ? ['posting', 'unknown', 'waived'] : ['posting'],
        to: to === 'failed' && isSecondTry ? 'unknown' : to,
        cause,
      });
    });
  }

  /** Waits for the purchase of a plan that another request, on any node, is posting. Says whether there was one. */
  async awaitOthers(site: Site, stay: Stay): Promise<boolean> {
    let charge = (await this.book.standing(stay)).find(
      ({ state, planValue }) => state === 'posting' && planValue !== null,
    );
    if (!charge) return false;
    if (this.underWay.length(charge.id) === 0 && (await this.look(site, charge)).to === 'posted') {
      await this.book.conclude(settler, site, charge, { from: ['posting'], to: 'posted' });
      return true;
    }
    const steps = Math.min(POSTING_MS, charge.sentAt + POSTING_MS - this.clock.now()) / WAIT_STEP_MS;
    for (let step = 0; step < steps && charge.state === 'posting'; step++) {
      await sleep(WAIT_STEP_MS);
      charge = await this.book.get(charge.id);
    }
    if (charge.state === 'posting') await this.settle(charge);
    return true;
  }

  /** Looks for a charge that nobody is posting any more. */
  async settle(charge: RoomCharge): Promise<RoomCharge> {
    if (!['posting', 'unknown'].includes(charge.state) || charge.cause === CONTRADICTED) return charge;
    const site = await this.sites.byId(charge.siteId);
    const outcome = await this.look(site, charge);
    if (outcome.to === charge.state) return charge;
    return this.book.conclude(settler, site, charge, { from: ['posting', 'unknown'], ...outcome });
  }

  /** A guest may have been answered while the PMS was still deciding. */
  onModuleDestroy(): Promise<void> {
    return this.underWay.finished();
  }

  private async send(site: Site, charge: RoomCharge, mac: string | undefined): Promise<Outcome> {
    try {
      const posting = await this.compose(site, charge, mac);
      if (!posting) return { to: 'failed', cause: "The site's PMS type or amount unit cannot take this charge." };
      const { posted } = await this.gateways.at(site).pms.post(posting, { deadlineMs: DEADLINE_MS });
      return posted ? { to: 'posted' } : { to: 'failed', cause: 'The gateway suppressed the posting.' };
    } catch (error) {
      if (!(error instanceof InnGateError)) throw error;
      if (error instanceof OutcomeUnknown) return this.look(site, charge);
      // The gateway's word for a PMS that was merely slow may be the same as for one that said no.
      const isLogged = isRefusal(error) && (await this.look(site, charge)).to === 'posted';
      if (isLogged) return { to: 'unknown', cause: CONTRADICTED };
      return { to: 'failed', cause: error.message };
    }
  }

  private async look(site: Site, charge: RoomCharge): Promise<Outcome> {
    try {
      const sighting = await this.log.lookFor(site, charge);
      return sighting === 'found' ? { to: 'posted' } : { to: 'unknown', cause: doubts[sighting] };
    } catch (error) {
      if (!(error instanceof InnGateError)) throw error;
      return { to: 'unknown', cause: doubts.unread };
    }
  }

  /** The gateway's own double-posting protection stays off: it would swallow an honest upgrade too. */
  private async compose(site: Site, charge: RoomCharge, mac: string | undefined): Promise<Posting | undefined> {
    const settings = await this.link.settings(site);
    const [type, amountMinorUnits] = [postingType(settings), toPmsAmount(charge, settings)];
    if (type === undefined || amountMinorUnits === undefined) return undefined;
    return {
      type,
      amountMinorUnits,
      mac,
      roomNo: charge.room,
      guestNo: charge.guestNo || undefined,
      description: `${charge.reference} ${settings.description}`,
      salesOutlet: settings.salesOutlet ?? undefined,
      folioId: type === 'galaxy' ? await this.folioOf(site, charge, settings) : undefined,
    };
  }

  private async folioOf(site: Site, { room, guestNo }: RoomCharge, { galaxyFolio }: PmsSettings): Promise<string> {
    if (galaxyFolio === 'guest-number') return guestNo;
    const { items } = await this.gateways.at(site).pms.bill({ roomNo: room, guestNo });
    return items.find(({ folioId }) => folioId)?.folioId ?? guestNo;
  }
}
