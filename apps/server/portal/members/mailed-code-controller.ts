import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal, type Visit } from '#libs/access';
import { AddressProofs, SelfAdmissions, SignUpRules, type Purpose } from '#libs/member-self-service';
import { field, NotFound } from '#libs/problems';
import { Clock, Log, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { GuestCall } from '../guest-call.js';
import { inTime } from '../patience.js';
import { MemberPortal } from './member-portal.js';

const REMEMBERS_ADDRESS_MS = 30 * MINUTE;

/** The first half of a sign-up or a reset: give an address, and type the code that was mailed to it. */
@Controller('login/:site/member')
export class MailedCodeController {
  constructor(
    private readonly portal: MemberPortal,
    private readonly proofs: AddressProofs,
    private readonly rules: SignUpRules,
    private readonly admissions: SelfAdmissions,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  @Get('sign-up')
  signUpForm(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, (call, visit) => this.showAddressForm(call, visit, 'sign-up'));
  }

  @Post('sign-up')
  signUp(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, (call, visit) => this.ask(call, visit, 'sign-up'));
  }

  @Get('reset')
  resetForm(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, (call, visit) => this.showAddressForm(call, visit, 'reset'));
  }

  @Post('reset')
  reset(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, (call, visit) => this.ask(call, visit, 'reset'));
  }

  /** A phone may close its sign-in window while the guest reads the mail, so this page can also be reached afresh. */
  @Get('code')
  codeForm(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, (call, visit) => this.showCodeForm(call, visit));
  }

  @Post('code')
  redeem(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, async (call, visit) => {
      const email = this.askedFor(call, visit) ?? field.email.safeParse(call.fields.email).data ?? '';
      const result = await this.proofs.redeemCode(visit, email, call.fields.code ?? '');
      if (result instanceof Refusal) return this.showCodeForm(call, visit, result);
      call.redirect(call.path('/member/password', result));
    });
  }

  @Post('grace')
  grace(@Res() reply: FastifyReply): Promise<void> {
    return this.withDevice(reply, async (call, visit) => {
      if (!this.askedFor(call, visit)) return this.showCodeForm(call, visit, new Refusal('stale-mail'));
      const admission = await inTime(call, this.admissions.withGrace(visit), this.log);
      if (admission instanceof Refusal) return this.showCodeForm(call, visit, admission);
      call.redirect(this.codePath(call, visit, { asked: call.fields.asked, online: 'yes' }));
    });
  }

  private async withDevice(
    reply: FastifyReply,
    serve: (call: GuestCall, visit: Visit) => Promise<void>,
  ): Promise<void> {
    const call = await this.portal.open(reply);
    const visit = await this.portal.visit(call);
    if (visit) await serve(call, visit);
  }

  private async ask(call: GuestCall, visit: Visit, purpose: Purpose): Promise<void> {
    await this.requireOffer(call, purpose);
    const email = field.email.safeParse(call.fields.email).data;
    if (!email) return this.showAddressForm(call, visit, purpose, new Refusal('not-an-address'));
    const { mac } = visit.device;
    const refusal = await this.proofs.ask({ purpose, email, mac, siteId: call.site.id, language: call.language.code });
    if (refusal) return this.showAddressForm(call, visit, purpose, refusal);
    // Sealed as well as signed, because the token travels in a URL.
    const claims = { mac, sealed: this.keyring.seal('asked-address', email) };
    const asked = this.keyring.sign('asked-address', claims, this.clock.now() + REMEMBERS_ADDRESS_MS);
    call.redirect(this.codePath(call, visit, { asked }));
  }

  /** The address for which this device has just asked for mail. */
  private askedFor({ fields }: GuestCall, { device }: Visit): string | undefined {
    const claims = this.keyring.verify<{ mac: string; sealed: string }>('asked-address', fields.asked);
    return claims?.mac === device.mac ? this.keyring.unseal('asked-address', claims.sealed) : undefined;
  }

  private async showAddressForm(call: GuestCall, visit: Visit, purpose: Purpose, refusal?: Refusal): Promise<void> {
    await this.requireOffer(call, purpose);
    const { sid } = visit;
    const data = {
      ...this.portal.carry(call, visit),
      purpose,
      email: call.fields.email,
      isWrong: refusal?.reason === 'not-an-address',
      codeHref: call.path('/member/code', { sid }),
    };
    this.portal.show(call, 'address', data, refusal, call.path(`/member/${purpose}`, { sid }));
  }

  private async showCodeForm(call: GuestCall, visit: Visit, refusal?: Refusal): Promise<void> {
    const { fields, language } = call;
    const askedFor = this.askedFor(call, visit);
    const graceMinutes = askedFor && (await this.rules.offerAt(call.site))?.graceMinutes;
    const grace = graceMinutes && language.duration(graceMinutes * MINUTE);
    const data = {
      ...this.portal.carry(call, visit),
      askedFor,
      asked: askedFor && fields.asked,
      email: fields.email,
      isWrong: refusal?.reason === 'wrong-mailed-code',
      ...(grace && fields.online ? { notice: language.say('member.grace.granted', { time: grace }) } : { grace }),
    };
    this.portal.show(call, 'code', data, refusal, this.codePath(call, visit, { asked: fields.asked }));
  }

  /** With the signed visit, because a gateway forgets a SID once it has logged the device in. */
  private codePath(call: GuestCall, visit: Visit, query: Record<string, string | undefined>): string {
    const { sid, visit: signed } = this.portal.carry(call, visit);
    return call.path('/member/code', { sid, visit: signed, ...query });
  }

  private async requireOffer({ site }: GuestCall, purpose: Purpose): Promise<void> {
    if (purpose === 'sign-up' && !(await this.rules.offerAt(site))) throw new NotFound('page');
  }
}
