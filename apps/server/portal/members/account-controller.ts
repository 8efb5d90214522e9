import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal } from '#libs/access';
import { AccountKeys, Consents, OwnPasswords } from '#libs/member-self-service';
import { addressOf } from '#libs/members';
import type { GuestCall } from '../guest-call.js';
import { GuestPages } from '../guest-pages.js';
import { LoginPage } from '../login-page.js';
import { MemberPortal } from './member-portal.js';

/** A member's own page. It always asks for the password: a device's ticket may have been left on a shared screen. */
@Controller('login/:site/member')
export class AccountController {
  constructor(
    private readonly portal: MemberPortal,
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly keys: AccountKeys,
    private readonly passwords: OwnPasswords,
    private readonly consents: Consents,
  ) {}

  @Get('account')
  async signInForm(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.portal.open(reply);
    const visit = await this.portal.visit(call);
    if (visit) this.portal.show(call, 'sign-in', this.portal.carry(call, visit));
  }

  @Post('account')
  async signIn(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.portal.open(reply);
    const visit = await this.portal.visit(call);
    if (!visit) return;
    const key = await this.keys.earn(visit, call.fields);
    if (!(key instanceof Refusal)) return this.showAccount(call, key);
    const data = { ...this.portal.carry(call, visit), method: 'member', typed: call.fields, isWrong: true };
    this.portal.show(call, 'sign-in', data, key);
  }

  @Post('account/password')
  async changePassword(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.portal.open(reply);
    const { key, password = '' } = call.fields;
    const account = await this.keys.read(key);
    if (!account) return this.showAccount(call, key);
    const member = await this.passwords.change(call, account.member, password);
    if (member instanceof Refusal) return this.showAccount(call, key, { refusal: member });
    await this.portal.finish(call, member, account.mac);
  }

  @Post('account/consent')
  async setConsent(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.portal.open(reply);
    const { key, consent } = call.fields;
    const account = await this.keys.read(key);
    if (account) await this.consents.set(call, account.member.id, consent === 'yes');
    await this.showAccount(call, key, { notice: `member.consent.${consent === 'yes' ? 'given' : 'withdrawn'}` });
  }

  /** The link in the mail that confirmed a consent. It works even if the mail server has gone since. */
  @Get('offers')
  async withdrawalForm(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { token } = call.fields;
    if (this.consents.memberIdIn(token)) this.portal.show(call, 'offers', { token });
    else this.loginPage.showWayBack(call, new Refusal('stale-link'));
  }

  @Post('offers')
  async withdraw(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const memberId = this.consents.memberIdIn(call.fields.token);
    if (!memberId) return this.loginPage.showWayBack(call, new Refusal('stale-link'));
    await this.consents.set(call, memberId, false);
    const { language } = call;
    call.show('message', {
      title: language.say('member.consent.title'),
      notice: language.say('member.consent.withdrawn'),
    });
  }

  private async showAccount(
    call: GuestCall,
    key: string | undefined,
    { refusal, notice }: { refusal?: Refusal; notice?: string } = {},
  ): Promise<void> {
    const { member } = (await this.keys.read(key)) ?? {};
    if (!member) return this.loginPage.showWayBack(call, new Refusal('stale-link'));
    const consents = member.marketingConsentAt !== null;
    const data = {
      key,
      email: member.username,
      consents,
      asksConsent: consents || addressOf(member) !== undefined,
      notice: notice && call.language.say(notice),
      isWrong: refusal !== undefined,
    };
    this.portal.show(call, 'account', data, refusal);
  }
}
