import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Admissions, isGoodAt, isLive, Passes, Refusal, type Visit } from '#libs/access';
import { LoginMethods, Logins, Step, Visits } from '#libs/logins';
import { Clock, HOUR } from '#libs/runtime';
import type { GuestCall } from '../guest-call.js';
import { GuestPages } from '../guest-pages.js';
import { LoginPage } from '../login-page.js';
import { PortalLinks } from '../portal-links.js';
import { Tickets } from '../tickets.js';

/** Short, because the device may have no place on the pass, and so nobody could remove it. */
const PROVED_FOR_MS = HOUR;

/** The way to the guest's page for a device that has earned no ticket: the credentials again, which admit nobody. */
@Controller('login/:site/confirm')
export class ProofController {
  constructor(
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly tickets: Tickets,
    private readonly visits: Visits,
    private readonly admissions: Admissions,
    private readonly methods: LoginMethods,
    private readonly logins: Logins,
    private readonly passes: Passes,
    private readonly clock: Clock,
    links: PortalLinks,
  ) {
    links.remedies.push((call, { visit: { sid }, refusal }) =>
      refusal.reason === 'data-used-up'
        ? { partial: 'portal/guests/page-link', data: { href: call.path('/confirm', { sid }) } }
        : undefined,
    );
  }

  @Get()
  async ask(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const visit = await this.identify(call);
    return visit instanceof Refusal ? this.loginPage.showWayBack(call, visit) : this.show(call, visit);
  }

  @Post()
  async confirm(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const visit = await this.identify(call);
    if (visit instanceof Refusal) return this.loginPage.showWayBack(call, visit);
    const verdict = await this.logins.prove(visit, call.isMalformed ? undefined : call.fields);
    if (verdict instanceof Refusal) return this.show(call, visit, verdict);

    const now = this.clock.now();
    const pass = verdict instanceof Step ? undefined : await this.passes.latestOf(verdict.holder);
    if (!pass?.startedAt || !isLive(pass, now)) return this.show(call, visit, new Refusal('no-pass'));
    if (!isGoodAt(pass, call.site.id)) return this.show(call, visit, new Refusal('wrong-site'));
    const claims = { siteId: call.site.id, mac: visit.device.mac, earned: true, language: verdict.language };
    call.redirect(call.path('/manage', { ticket: this.tickets.sign(pass, claims, now + PROVED_FOR_MS) }));
  }

  /** A device that is online is sent to no portal, so it has only its ticket to say which it is. */
  private async identify(call: GuestCall): Promise<Visit | Refusal> {
    const { site, fields, address } = call;
    if (fields.sid) return this.visits.identify(site, { sid: fields.sid, signed: fields.visit, address });
    const ticket = await this.tickets.read(call);
    if (!ticket) return new Refusal('stale-link');
    const visit = await this.admissions.visitFor(site, ticket.mac, address);
    return visit instanceof Refusal && visit.reason === 'device-not-seen' ? new Refusal('not-on-wifi') : visit;
  }

  private async show(call: GuestCall, visit: Visit, refusal?: Refusal): Promise<void> {
    const { site, fields } = call;
    const { sid, method } = fields;
    const ticket = await this.tickets.read(call);
    const offered = this.methods.offeredAt(site, visit.device.locationIndex);
    const own = offered.filter((name) => name === ticket?.pass.method);
    const data = {
      sid,
      visit: sid && this.visits.sign(visit),
      ticket: ticket?.token,
      action: `/login/${site.slug}/confirm`,
      method,
      methods: (own.length > 0 ? own : offered.filter((name) => name !== 'free')).map((name) => ({
        name,
        typed: name === method && refusal ? fields : {},
        isWrong: name === method && refusal && !refusal.details.outage,
      })),
    };
    const options = { here: call.path('/confirm', { sid, ticket: ticket?.token }) };
    if (refusal) call.refuse(refusal, 'guests/confirm', data, options);
    else call.show('guests/confirm', data, options);
  }
}
