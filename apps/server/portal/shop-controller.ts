import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal, type Visit } from '#libs/access';
import { MEGABYTE, type Language } from '#libs/languages';
import { Visits } from '#libs/logins';
import { formatMoney, parseAmount } from '#libs/money';
import { planName } from '#libs/plans';
import { Malformed } from '#libs/problems';
import { Log, MINUTE, newToken, Settings } from '#libs/runtime';
import { Buyers, Checkouts, GatewayCards, Grace, Shop } from '#libs/shop';
import type { GuestCall } from './guest-call.js';
import { GuestPages } from './guest-pages.js';
import { inTime } from './patience.js';
import { PortalLinks, type Link } from './portal-links.js';
import { Tickets } from './tickets.js';

function termsInWords(language: Language, minutes?: number, megabytes?: number | null, devices?: number): string {
  const terms = [
    minutes && language.duration(minutes * MINUTE),
    devices && language.say('shop.devices', { count: devices }),
    megabytes && language.data(megabytes * MEGABYTE),
  ];
  return terms.filter(Boolean).join(' · ');
}

/** The shop, for a guest on the hotel's Wi-Fi or, without a SID, for one who has yet to arrive. */
@Controller('login/:site/shop')
export class ShopController {
  constructor(
    private readonly pages: GuestPages,
    private readonly visits: Visits,
    private readonly tickets: Tickets,
    private readonly shop: Shop,
    private readonly checkouts: Checkouts,
    private readonly cards: GatewayCards,
    private readonly grace: Grace,
    private readonly buyers: Buyers,
    private readonly settings: Settings,
    private readonly log: Log,
    links: PortalLinks,
  ) {
    links.onForm.push((call, visit) => this.linkFor(call, visit));
  }

  @Get()
  async browse(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const visit = await this.visitOf(call);
    const { payment } = await this.shop.settingsAt(call.site);
    await (payment === 'gateway' && visit ? this.showCardPlans(call, visit) : this.showOffers(call, visit));
  }

  @Post()
  async buy(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { site, language, address } = call;
    const { plan = '', token } = call.fields;
    if (call.isMalformed || !token) throw new Malformed('This is not the form that the shop gave.');
    const visit = await this.visitOf(call);
    const checkout = await this.checkouts.start({ site, plan, language, token, device: visit?.device, address });
    if (checkout instanceof Refusal) return this.showOffers(call, visit, checkout);
    if (visit && checkout.isPaying) await inTime(call, this.grace.grant(visit, language), this.log);
    call.redirect(checkout.url);
  }

  /** A MAC alone vouches for this guest, so they get online and see no code. */
  @Post('paid')
  async usePurchase(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const visit = await this.visitOf(call);
    if (!visit) return this.showOffers(call, visit, new Refusal('connect-by-code'));
    const order = await this.buyers.unusedOrderOf(visit);
    if (!order) return call.redirect(call.path('', { sid: visit.sid }));
    const admission = await inTime(call, this.buyers.connect(visit, order), this.log);
    if (admission instanceof Refusal) return this.showOffers(call, visit, admission);
    this.tickets.sendToStatus(call, admission, { earned: false });
  }

  private async linkFor(call: GuestCall, { site, sid, device }: Visit): Promise<Link[]> {
    const { payment } = await this.shop.settingsAt(site);
    if (payment === 'off') return [];
    if (payment === 'stripe' && (await this.shop.offersAt(site, device.locationIndex)).length === 0) return [];
    return [{ href: call.path('/shop', { sid }), label: call.language.say('shop.link') }];
  }

  /** A stale SID or a silent gateway stops no sale: the guest gets a code to type in. */
  private async visitOf(call: GuestCall): Promise<Visit | undefined> {
    const { sid, visit: signed } = call.fields;
    const visit = await this.visits.identify(call.site, { sid, signed, address: call.address });
    return visit instanceof Refusal ? undefined : visit;
  }

  private async showOffers(call: GuestCall, visit: Visit | undefined, refusal?: Refusal): Promise<void> {
    const { site, language } = call;
    const { graceMinutes } = await this.shop.settingsAt(site);
    const offers = await this.shop.offersAt(site, visit?.device.locationIndex);
    const chosen = offers.find(({ plan }) => plan.slug === call.fields.plan) ?? offers[0];
    const data = {
      ...this.frame(call, visit),
      sid: visit?.sid,
      visit: visit && this.visits.sign(visit),
      action: `/login/${site.slug}/shop`,
      token: newToken(),
      hasPaid: visit && (await this.buyers.unusedOrderOf(visit)) !== undefined,
      grace: visit && graceMinutes > 0 && language.duration(graceMinutes * MINUTE),
      address: `${this.settings.publicUrl}/login/${site.slug}/shop`,
      offers: offers.map(({ plan, price }) => ({
        value: plan.slug,
        name: planName(plan, language),
        terms: termsInWords(language, plan.durationMinutes, plan.dataMegabytes, plan.devices),
        price: formatMoney(price, language.locale),
        isChosen: plan === chosen?.plan,
      })),
    };
    // The form's reply redirects to Checkout, which a merchant may serve from a domain of their own.
    const options = {
      here: call.path('/shop', { sid: visit?.sid }),
      formTargets: ['https:', this.settings.values.stripeApiUrl],
    };
    if (refusal) call.refuse(refusal, 'shop/offers', data, options);
    else call.show('shop/offers', data, options);
  }

  private async showCardPlans(call: GuestCall, visit: Visit): Promise<void> {
    const { site, language } = call;
    const cardPage = await this.cards.pageAt(site);
    if (cardPage instanceof Refusal) return this.showOffers(call, visit, cardPage);
    const offers = cardPage.plans.map(({ id, name, price = '', durationMinutes, volumeMegabytes }, index) => {
      const parsed = parseAmount(price, site.currency);
      const terms = termsInWords(language, durationMinutes, volumeMegabytes);
      return {
        value: id,
        name,
        terms,
        price: parsed.ok ? formatMoney(parsed.money, language.locale) : price,
        isChosen: index === 0,
      };
    });
    call.show(
      'shop/offers',
      { ...this.frame(call, visit), action: cardPage.action.href, offers, byGateway: true },
      { here: call.path('/shop', { sid: visit.sid }), formTargets: ['https:', cardPage.action.origin] },
    );
  }

  private frame(call: GuestCall, visit: Visit | undefined): object {
    return { back: visit && call.path('', { sid: visit.sid }), termsHref: call.path('/terms', { sid: visit?.sid }) };
  }
}
