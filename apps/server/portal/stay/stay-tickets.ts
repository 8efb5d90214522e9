import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal } from '#libs/access';
import type { Buyer } from '#libs/room-login';
import { StayBook, type Stay } from '#libs/stays';
import type { GuestCall } from '../guest-call.js';
import { GuestPages } from '../guest-pages.js';
import { LoginPage } from '../login-page.js';
import { Tickets } from '../tickets.js';

/** A request by a room guest whose link was earned by room and surname. */
export interface StayCall {
  call: GuestCall;
  stay: Stay;
  who: Buyer;
  /** What each of the stay's pages needs: the ticket to carry on, and the way back. */
  frame: { ticket: string; back: string };
}

@Injectable()
export class StayTickets {
  constructor(
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly tickets: Tickets,
    private readonly book: StayBook,
  ) {}

  /** Without such a link it answers the guest itself, and gives nothing. */
  async open(reply: FastifyReply): Promise<StayCall | undefined> {
    const call = await this.pages.open(reply);
    const ticket = await this.tickets.read(call);
    const stay = ticket && (await this.book.openFor(ticket.pass));
    if (!ticket || !stay) this.loginPage.showWayBack(call, new Refusal('stale-link'));
    else if (!ticket.earned) call.redirect(call.path('/manage', { ticket: ticket.token }));
    else {
      const frame = { ticket: ticket.token, back: call.path('/status', { ticket: ticket.token }) };
      return { call, stay, who: { mac: ticket.mac, address: call.address }, frame };
    }
    return undefined;
  }
}
