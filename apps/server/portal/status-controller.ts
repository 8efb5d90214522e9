import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { bytesLeft, isLive, Refusal, Sessions } from '#libs/access';
import { ExtraProofs } from '#libs/guests';
import { Clock } from '#libs/runtime';
import { GuestPages } from './guest-pages.js';
import { LoginPage } from './login-page.js';
import { gather, PortalLinks } from './portal-links.js';
import { Tickets } from './tickets.js';
import { whatIsLeft } from './what-is-left.js';

@Controller('login/:site')
export class StatusController {
  constructor(
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly tickets: Tickets,
    private readonly links: PortalLinks,
    private readonly sessions: Sessions,
    private readonly proofs: ExtraProofs,
    private readonly clock: Clock,
  ) {}

  @Get('status')
  async status(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const ticket = await this.tickets.read(call);
    if (!ticket) return this.loginPage.showWayBack(call, new Refusal('stale-link'));
    const live = isLive(ticket.pass, this.clock.now());
    const state = !live
      ? 'ended'
      : bytesLeft(ticket.pass) === 0
        ? 'data-used-up'
        : (await this.sessions.isOnline(ticket))
          ? 'online'
          : 'offline';
    const data = {
      state,
      ticket: ticket.token,
      logoutAction: `/login/${call.site.slug}/logout`,
      landingUrl: call.look.landingUrl,
      wanted: wantedPage(ticket.wantedUrl, call.look.landingUrl),
      loginUrl: call.site.gateway.loginUrl,
      ...(live && {
        left: await whatIsLeft(call, ticket.pass, this.clock.now(), this.proofs),
        links: (await gather(this.links.onStatus, call, ticket)).flat(),
      }),
    };
    call.show('status', data, { here: call.path('/status', { ticket: ticket.token }) });
  }

  @Post('logout')
  async logOut(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const ticket = await this.tickets.read(call);
    if (!ticket) return this.loginPage.showWayBack(call, new Refusal('stale-link'));
    await this.sessions.logOut({ mac: ticket.mac, address: call.address }, ticket, 'logout');
    call.redirect(call.path('/status', { ticket: ticket.token }));
  }
}

/** A page on the landing page's own host gets no second button, which would read like the first. */
function wantedPage(href: string | undefined, landingUrl: string | null): { href: string; host: string } | undefined {
  if (!href) return undefined;
  const { host } = new URL(href);
  return landingUrl && new URL(landingUrl).host === host ? undefined : { href, host };
}
