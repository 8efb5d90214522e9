import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import { Database, type Transaction } from '#libs/database';
import {
  draftMember,
  handleOf,
  handlesOf,
  HandleTaken,
  MAX_PASSWORD_LENGTH,
  MemberEdits,
  MemberStore,
  type Member,
} from '#libs/members';
import { Passwords } from '#libs/passwords';
import { Clock, DAY } from '#libs/runtime';
import { Throttle } from '#libs/throttle';
import type { ProvenAddress } from './address-proof.js';
import { AddressProofs } from './address-proofs.js';
import { Consents } from './consents.js';
import { MemberLetters, type Occasion } from './member-letters.js';
import { SignUpRules } from './sign-up-rules.js';

export const MIN_PASSWORD_LENGTH = 8;
/** Each change frees every device and sends mail, so it is rationed. */
const changes = { name: 'password-changes', strikes: 5, windowMs: DAY };

export interface Application {
  password: string;
  name: string | null;
  consents: boolean;
}

const stale = (): Refusal => new Refusal('stale-mail');

/**
 * Passwords that members choose. A new member chooses theirs only after proving the address, so nobody can set up an
 * account in another's name and wait for them to confirm it.
 */
@Injectable()
export class OwnPasswords {
  constructor(
    private readonly db: Database,
    private readonly store: MemberStore,
    private readonly edits: MemberEdits,
    private readonly proofs: AddressProofs,
    private readonly rules: SignUpRules,
    private readonly consents: Consents,
    private readonly letters: MemberLetters,
    private readonly passwords: Passwords,
    private readonly throttle: Throttle,
    private readonly clock: Clock,
  ) {}

  /** Gives the address's member a new password, or makes a member of it. */
  async choose(occasion: Occasion, proven: ProvenAddress, application: Application): Promise<Member | Refusal> {
    const known = await this.store.withAddress(proven.email);
    const passwordHash = await this.hash(application.password, known ?? { username: proven.email, email: null });
    if (passwordHash instanceof Refusal) return passwordHash;
    if (!known) return this.signUp(occasion, proven, application, passwordHash);
    return this.db.write(async (tx) => {
      const member = await this.store.lock(tx, known.id);
      if (member?.email !== known.email || !(await this.proofs.spend(tx, proven))) return stale();
      return this.replace(tx, occasion, member, passwordHash, 'member.password-reset');
    });
  }

  /** For a member who has just given the old password. */
  async change(occasion: Occasion, proved: Member, password: string): Promise<Member | Refusal> {
    const passwordHash = await this.hash(password, proved);
    if (passwordHash instanceof Refusal) return passwordHash;
    return this.db.write(async (tx) => {
      const member = await this.store.lock(tx, proved.id);
      if (member?.passwordVersion !== proved.passwordVersion) return new Refusal('wrong-credentials');
      if (!(await this.throttle.take(tx, [[changes, member.id]]))) {
        return new Refusal('throttled', { waitMs: await this.throttle.waitMs([[changes, member.id]], tx) });
      }
      return this.replace(tx, occasion, member, passwordHash, 'member.password-changed');
    });
  }

  private async signUp(
    occasion: Occasion,
    proven: ProvenAddress,
    { name, consents }: Application,
    passwordHash: string,
  ): Promise<Member | Refusal> {
    const { site, address } = occasion;
    const offer = await this.rules.offerAt(site);
    if (!offer || proven.purpose !== 'sign-up') return stale();
    const { email, mac } = proven;
    const member = draftMember({
      ...{ username: email, email, name, passwordHash },
      plan: offer.plan.slug,
      homeSiteId: site.id,
      createdAt: this.clock.now(),
    });
    try {
      return await this.db.write(async (tx) => {
        if (!(await this.proofs.spend(tx, proven))) return stale();
        await this.edits.add(tx, { mac, address }, member, 'member.signed-up');
        if (consents) await this.consents.give(tx, occasion, member);
        return member;
      });
    } catch (error) {
      if (error instanceof HandleTaken) return new Refusal('address-unusable');
      throw error;
    }
  }

  private async replace(
    tx: Transaction,
    occasion: Occasion,
    member: Member,
    passwordHash: string,
    action: string,
  ): Promise<Member> {
    const { site, address } = occasion;
    await this.letters.tellOfNewPassword(tx, occasion, member);
    return this.edits.apply(tx, { address }, member, { passwordHash }, { action, siteId: site.id });
  }

  private async hash(password: string, member: Pick<Member, 'username' | 'email'>): Promise<string | Refusal> {
    const characters = [...password.trim()];
    if (characters.length < MIN_PASSWORD_LENGTH || password.length > MAX_PASSWORD_LENGTH) {
      return new Refusal('password-length', { values: { min: MIN_PASSWORD_LENGTH, max: MAX_PASSWORD_LENGTH } });
    }
    const isObvious =
      new Set(characters).size < 3 ||
      /^(password\d*|0?123456789?0?|qwertyui(op)?)$/i.test(password) ||
      handlesOf(member).includes(handleOf(password));
    return isObvious ? new Refusal('password-obvious') : this.passwords.hash(password);
  }
}
