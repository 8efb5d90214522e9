import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal } from '#libs/access';
import { Logins, Returns, Step, Visits } from '#libs/logins';
import { Malformed } from '#libs/problems';
import { Log } from '#libs/runtime';
import { sidIn } from './guest-fields.js';
import { GuestPages } from './guest-pages.js';
import { LoginPage } from './login-page.js';
import { inTime } from './patience.js';
import { forgetScannedCode, keepScannedCode, scannedCode } from './scanned-code.js';
import { Tickets } from './tickets.js';

@Controller('login/:site')
export class LoginController {
  constructor(
    private readonly pages: GuestPages,
    private readonly page: LoginPage,
    private readonly tickets: Tickets,
    private readonly visits: Visits,
    private readonly returns: Returns,
    private readonly logins: Logins,
    private readonly log: Log,
  ) {}

  @Get()
  async arrive(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    if (call.isMalformed) throw new Malformed('A parameter is repeated or too long.');
    const sid = sidIn(call.request.url);
    if (!sid && call.fields.code) {
      keepScannedCode(call, call.fields.code);
      return call.redirect(call.site.gateway.loginUrl);
    }

    const visit = await this.visits.identify(call.site, { sid, address: call.address });
    if (visit instanceof Refusal) return this.page.show(call, { sid, refusal: visit });
    const code = scannedCode(call);
    if (code) return this.page.show(call, { sid, visit, typed: { method: 'voucher', code } });

    const known = await inTime(call, this.returns.welcomeBack(visit), this.log);
    if (known === undefined || known instanceof Refusal) return this.page.show(call, { sid, visit, refusal: known });
    this.tickets.sendToStatus(call, known, { earned: false });
  }

  @Post()
  async logIn(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { fields: typed, address } = call;
    const sid = typed.sid ?? sidIn(call.request.url);
    const visit = await this.visits.identify(call.site, { sid, signed: typed.visit, address });
    if (visit instanceof Refusal) return this.page.show(call, { sid, refusal: visit, typed });

    const login = await inTime(call, this.logins.logIn(visit, call.isMalformed ? undefined : typed), this.log);
    if (login instanceof Refusal) return this.page.show(call, { sid, visit, refusal: login, typed });
    if (login instanceof Step) return this.page.showStep(call, visit, login);
    forgetScannedCode(call);
    this.tickets.sendToStatus(call, login, { earned: true });
  }

  @Get('terms')
  async terms(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { language, look, site } = call;
    const { sid } = call.fields;
    const terms = language.pick(look.terms, site.language) ?? language.say('terms.standard');
    call.show(
      'terms',
      { paragraphs: terms.split(/\n\s*\n/), back: sid && call.path('', { sid }) },
      { here: call.path('/terms', { sid }) },
    );
  }
}
