import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal } from '#libs/access';
import { AddressProofs, OwnPasswords, type ProvenAddress } from '#libs/member-self-service';
import { memberFields, MemberStore } from '#libs/members';
import type { GuestCall } from '../guest-call.js';
import { LoginPage } from '../login-page.js';
import { MemberPortal } from './member-portal.js';

/** The second half of a sign-up or a reset, to which the mailed link and the typed code both lead. */
@Controller('login/:site/member/password')
export class NewPasswordController {
  constructor(
    private readonly portal: MemberPortal,
    private readonly loginPage: LoginPage,
    private readonly proofs: AddressProofs,
    private readonly passwords: OwnPasswords,
    private readonly store: MemberStore,
  ) {}

  @Get()
  async form(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.portal.open(reply);
    const proven = await this.proven(call);
    if (proven) await this.show(call, proven, { connect: 'yes' });
  }

  @Post()
  async choose(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.portal.open(reply);
    const proven = await this.proven(call);
    if (!proven) return;
    const { password = '', consent, connect } = call.fields;
    const name = memberFields.name.safeParse(call.fields.name?.trim() || null);
    const member = name.success
      ? await this.passwords.choose(call, proven, { password, name: name.data, consents: consent === 'yes' })
      : new Refusal('malformed');
    if (member instanceof Refusal) return this.show(call, proven, { name: call.fields.name, consent, connect }, member);
    await this.portal.finish(call, member, proven.isAtDevice || connect ? proven.mac : undefined);
  }

  private async proven(call: GuestCall): Promise<ProvenAddress | undefined> {
    const proven = await this.proofs.read(call.fields.token);
    if (proven?.siteId === call.site.id) return proven;
    this.loginPage.showWayBack(call, new Refusal('stale-mail'));
    return undefined;
  }

  private async show(call: GuestCall, proven: ProvenAddress, typed: object, refusal?: Refusal): Promise<void> {
    const { token } = call.fields;
    const data = {
      token,
      typed,
      email: proven.email,
      isNew: !(await this.store.withAddress(proven.email)),
      isAtDevice: proven.isAtDevice,
      isWrong: refusal?.reason.startsWith('password-'),
      termsHref: call.path('/terms'),
    };
    this.portal.show(call, 'password', data, refusal, call.path('/member/password', { token }));
  }
}
