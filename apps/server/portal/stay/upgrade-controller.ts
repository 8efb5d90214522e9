import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Refusal } from '#libs/access';
import { planName } from '#libs/plans';
import { describeOffers, Upgrades } from '#libs/room-login';
import { needsSurname, PmsLink, StayBook } from '#libs/stays';
import { PortalLinks } from '../portal-links.js';
import { StayTickets, type StayCall } from './stay-tickets.js';

@Controller('login/:site/upgrade')
export class UpgradeController {
  constructor(
    private readonly tickets: StayTickets,
    private readonly upgrades: Upgrades,
    private readonly book: StayBook,
    private readonly link: PmsLink,
    links: PortalLinks,
  ) {
    links.onStatus.push(async (call, { pass, token }) => {
      const stay = await book.openFor(pass);
      if (!stay || (await upgrades.open(call.site, stay)).length === 0) return [];
      return [{ href: call.path('/upgrade', { ticket: token }), label: call.language.say('stay.upgrade.title') }];
    });
  }

  @Get()
  async offer(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.tickets.open(reply);
    if (visit) await this.show(visit);
  }

  @Post()
  async buy(@Res() reply: FastifyReply): Promise<void> {
    const visit = await this.tickets.open(reply);
    if (!visit) return;
    const { call, stay, who, frame } = visit;
    const refusal = await this.upgrades.buy(who, call.site, stay, call.fields);
    if (refusal) return this.show({ ...visit, stay: (await this.book.find(stay.id)) ?? stay }, refusal);
    call.redirect(frame.back);
  }

  private async show({ call, stay, frame }: StayCall, refusal?: Refusal): Promise<void> {
    const { site, language, fields } = call;
    const offers = await this.upgrades.open(site, stay);
    const data = {
      ...frame,
      action: `/login/${site.slug}/upgrade`,
      current: stay.plan && planName(stay.plan, language),
      offers: describeOffers(offers, language, fields.plan),
      quote: this.upgrades.sign(stay, offers),
      asksSurname: needsSurname(await this.book.guestsOf(stay)),
      asksDeparture: (await this.link.settings(site)).extraProof === 'departure',
    };
    const options = { here: call.path('/upgrade', { ticket: frame.ticket }) };
    if (refusal) call.refuse(refusal, 'stay/upgrade', data, options);
    else call.show('stay/upgrade', data, options);
  }
}
