import { Injectable } from '@nestjs/common';
import { Refusal, type Visit } from '#libs/access';
import type { MacAddress } from '#libs/inngate';
import { GuessGuard, type Form } from '#libs/logins';
import { MemberMethod, MemberStore, type Member } from '#libs/members';
import { Clock, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';

const LASTS_MS = 15 * MINUTE;

interface Claims {
  id: string;
  passwordVersion: number;
  mac: MacAddress;
}

/** The short-lived token that a member's password earns for their own page. A new password voids it. */
@Injectable()
export class AccountKeys {
  constructor(
    private readonly method: MemberMethod,
    private readonly store: MemberStore,
    private readonly guard: GuessGuard,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Guesses here count together with those on the login form. */
  async earn(visit: Visit, form: Form): Promise<string | Refusal> {
    const guess = { method: 'member', target: await this.method.target({ form }) };
    const member = await this.guard.check(visit, guess, () => this.method.identify(form));
    if (member instanceof Refusal) return member;
    const claims: Claims = { id: member.id, passwordVersion: member.passwordVersion, mac: visit.device.mac };
    return this.keyring.sign('member-account', claims, this.clock.now() + LASTS_MS);
  }

  async read(token: string | undefined): Promise<{ member: Member; mac: MacAddress } | undefined> {
    const claims = this.keyring.verify<Claims>('member-account', token);
    const member = claims && (await this.store.find(claims.id));
    return member && member.passwordVersion === claims.passwordVersion ? { member, mac: claims.mac } : undefined;
  }
}
