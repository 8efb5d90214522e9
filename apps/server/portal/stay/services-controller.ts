import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Refusal } from '#libs/access';
import { formatMoney } from '#libs/money';
import { instantAt } from '#libs/sites';
import { PmsServices } from '#libs/stays';
import { ServiceGate, type ServiceCall } from './service-gate.js';

/** Each page also takes the post that gives the departure date, which the gate answers. */
@Controller('login/:site')
export class ServicesController {
  constructor(
    private readonly gate: ServiceGate,
    private readonly services: PmsServices,
  ) {}

  @Get('messages')
  messages(@Res() reply: FastifyReply): Promise<void> {
    return this.gate.enter(reply, 'messages', async ({ call, resident, frame, here }) => {
      call.show('stay/messages', { ...frame, messages: await this.services.messages(resident) }, { here });
    });
  }

  @Post('messages')
  deleteMessage(@Res() reply: FastifyReply): Promise<void> {
    return this.gate.enter(reply, 'messages', async ({ call, who, resident, here }) => {
      await this.services.deleteMessage(who, resident, call.fields.message ?? '');
      call.redirect(here);
    });
  }

  @Get('bill')
  bill(@Res() reply: FastifyReply): Promise<void> {
    return this.gate.enter(reply, 'bill', (visit) => this.showBill(visit, 'bill'));
  }

  @Post('bill')
  openBill(@Res() reply: FastifyReply): Promise<void> {
    return this.bill(reply);
  }

  @Get('check-out')
  reviewCheckOut(@Res() reply: FastifyReply): Promise<void> {
    return this.gate.enter(reply, 'check-out', (visit) => this.showBill(visit, 'check-out'));
  }

  @Post('check-out')
  checkOut(@Res() reply: FastifyReply): Promise<void> {
    return this.gate.enter(reply, 'check-out', async (visit) => {
      const { call, who, resident } = visit;
      const refusal = await this.services.checkOut(who, resident, Number(call.fields.balance || NaN));
      if (refusal) return this.showBill(visit, 'check-out', refusal);
      const { language } = call;
      call.show('message', {
        title: language.say('stay.check-out.done'),
        intro: language.say('stay.check-out.thanks'),
      });
    });
  }

  private async showBill(
    { call, resident, frame, here }: ServiceCall,
    page: 'bill' | 'check-out',
    refusal?: Refusal,
  ): Promise<void> {
    const { language, site } = call;
    const title = language.say(`stay.${page}.title`);
    // After a check-out of unknown outcome the PMS may know no such bill any more.
    if (refusal && refusal.reason !== 'bill-changed') {
      return call.refuse(refusal, 'message', { title, href: frame.back, label: language.say('stay.back') });
    }
    const { balance, items } = await this.services.bill(resident);
    const data = {
      ...frame,
      title,
      balance: formatMoney(balance, language.locale),
      checkOut: page === 'check-out' && { balance: balance.amount },
      items: items.map(({ description, day, amount }) => ({
        description,
        day: day && language.date(instantAt(site, day, '12:00'), site.timeZone),
        amount: formatMoney(amount, language.locale),
      })),
    };
    if (refusal) call.refuse(refusal, 'stay/bill', data, { here });
    else call.show('stay/bill', data, { here });
  }
}
