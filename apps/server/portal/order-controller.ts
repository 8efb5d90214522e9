import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Admissions, Refusal } from '#libs/access';
import type { MacAddress } from '#libs/inngate';
import { found, Problem } from '#libs/problems';
import { Log } from '#libs/runtime';
import { Ledger, receiptText } from '#libs/sales';
import { awaitsPayment, Buyers, Fulfilment, OrderLinks, type Order } from '#libs/shop';
import { VoucherSales } from '#libs/vouchers';
import type { GuestCall } from './guest-call.js';
import { GuestPages } from './guest-pages.js';
import { inTime } from './patience.js';
import { Tickets } from './tickets.js';

/** Where Stripe sends a guest back, and where their mail leads. The code is shown before the device is let online. */
@Controller('login/:site/order')
export class OrderController {
  constructor(
    private readonly pages: GuestPages,
    private readonly links: OrderLinks,
    private readonly fulfilment: Fulfilment,
    private readonly buyers: Buyers,
    private readonly admissions: Admissions,
    private readonly ledger: Ledger,
    private readonly vouchers: VoucherSales,
    private readonly tickets: Tickets,
    private readonly log: Log,
  ) {}

  @Get()
  async comeBack(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { order, mac } = found(await this.links.read(call.site, call.fields.order), 'order');
    if (!awaitsPayment(order)) return this.show(call, order, { mac });
    try {
      const { order: settled, payment } = await this.fulfilment.settle(order);
      await this.show(call, settled, { mac, payUrl: payment.url });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.log.warn('cannot settle an order', { order: order.id, error });
      await this.show(call, order, { mac, isUnknown: true });
    }
  }

  @Post()
  async connect(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { order, mac } = found(await this.links.read(call.site, call.fields.order), 'order');
    const visit = mac && (await this.admissions.visitFor(call.site, mac, call.address));
    if (!visit || visit instanceof Refusal)
      return this.show(call, order, { mac, refusal: new Refusal('connect-by-code', visit?.details) });
    const admission = await inTime(call, this.buyers.connect(visit, order), this.log);
    if (admission instanceof Refusal) return this.show(call, order, { mac, refusal: admission });
    this.tickets.sendToStatus(call, admission, { earned: true });
  }

  private async show(
    call: GuestCall,
    order: Order,
    { mac, payUrl, isUnknown, refusal }: { mac?: MacAddress; payUrl?: string; isUnknown?: boolean; refusal?: Refusal },
  ): Promise<void> {
    const { site, language } = call;
    const sale = order.saleId ? await this.ledger.find(order.saleId) : undefined;
    const reversals = sale ? await this.ledger.reversalsOf(sale) : [];
    const state = isUnknown ? 'unknown' : reversals.length > 0 ? 'refunded' : order.status;
    const here = call.path('/order', { order: call.fields.order });
    const data = {
      title: language.say(`order.title.${state}`),
      intro: language.say(`order.intro.${state}`, { reference: order.paymentId ?? order.id }),
      code: sale && state === 'paid' && (await this.vouchers.ofSale(sale.id))[0]?.code,
      receipts: sale && [
        receiptText(sale, site, language),
        ...reversals.map((entry) => receiptText(entry, site, language, sale)),
      ],
      connect: mac && { action: `/login/${site.slug}/order`, order: call.fields.order },
      payUrl: state === 'open' && payUrl,
      checkAgain: ['unknown', 'clearing'].includes(state) && here,
      chooseAgain: ['open', 'expired', 'failed'].includes(state) && call.path('/shop'),
      method: 'voucher',
    };
    if (refusal) call.refuse(refusal, 'shop/order', data, { here });
    else call.show('shop/order', data, { here });
  }
}
