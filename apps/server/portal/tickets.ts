import { Injectable } from '@nestjs/common';
import { endOf, FreedDevices, Passes, type Admission, type Pass } from '#libs/access';
import type { MacAddress } from '#libs/inngate';
import { Clock, DAY, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { GuestCall } from './guest-call.js';
import { onwardUrl } from './onward-url.js';

/** A pass may be extended, and its link should go on working. */
const OUTLIVES_PASS_MS = 14 * DAY;
/** Anyone who holds a ticket can read its expiry, which must not tell a room guest's departure date. */
const LIFE_STEP_MS = 30 * DAY;

export interface Ticket {
  passId: string;
  siteId: string;
  mac: MacAddress;
  /** The guest gave credentials. Without this, only a MAC vouched for them, which earns nothing but connectivity. */
  earned: boolean;
  issuedAt: Instant;
  wantedUrl?: string;
  language?: string;
}

export interface HeldTicket extends Ticket {
  pass: Pass;
  /** For the field `ticket` of a link or a form. */
  token: string;
}

/** The signed link that a login earns. Captive-portal browsers lose their cookies, so the link is all there is. */
@Injectable()
export class Tickets {
  constructor(
    private readonly passes: Passes,
    private readonly freed: FreedDevices,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  sign(pass: Pass, ticket: Omit<Ticket, 'passId' | 'issuedAt'>, expiresAt?: Instant): string {
    const issuedAt = this.clock.now();
    const claims = { passId: pass.id, issuedAt, ...ticket };
    const steps = Math.ceil((endOf(pass, issuedAt) + OUTLIVES_PASS_MS - issuedAt) / LIFE_STEP_MS);
    return this.keyring.sign('ticket', claims, expiresAt ?? issuedAt + steps * LIFE_STEP_MS);
  }

  /** Ends a login with a real navigation, which is what makes a phone notice that it is online. */
  sendToStatus(
    call: GuestCall,
    { pass, session, wantedUrl, language }: Admission & { language?: string },
    { earned }: { earned: boolean },
  ): void {
    const ticket = this.sign(pass, {
      siteId: session.siteId,
      mac: session.mac,
      earned,
      wantedUrl: onwardUrl(wantedUrl),
      language,
    });
    call.redirect(call.path('/status', { ticket }));
  }

  /** The ticket in the request's field `ticket`, if it is genuine and of this site. Its pass may have ended. */
  async read(call: GuestCall): Promise<HeldTicket | undefined> {
    const token = call.fields.ticket;
    const ticket = this.keyring.verify<Ticket>('ticket', token);
    const pass = ticket?.siteId === call.site.id ? await this.passes.find(ticket.passId) : undefined;
    if (!token || !ticket || !pass) return undefined;
    call.learnLanguage(ticket.language);
    // A device that was removed or swapped out, perhaps because it was stolen, loses what it had earned.
    const earned = ticket.earned && !(await this.freed.since(pass.id, ticket.mac, ticket.issuedAt));
    return { ...ticket, earned, pass, token };
  }
}
