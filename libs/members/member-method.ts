import { Injectable } from '@nestjs/common';
import { Refusal, type Entitlement } from '#libs/access';
import { Database, sql, type Transaction } from '#libs/database';
import { KnownRefusal, LoginMethod, LoginMethods, type Attempt, type Form, type Verdict } from '#libs/logins';
import { needsRehash, Passwords } from '#libs/passwords';
import { Plans } from '#libs/plans';
import { found, Unavailable } from '#libs/problems';
import { Clock, HOUR, SECOND } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { handleOf } from './handles.js';
import { memberHolder, memberIdOf, memberStatus, type Member } from './member.js';
import { MemberStore } from './member-store.js';

function refusalOf(member: Member, reason: string, details?: Refusal['details']): Refusal {
  return new KnownRefusal({ holder: memberHolder(member), label: member.username }, reason, details);
}

/** A user name or e-mail address and a password, good at every site. */
@Injectable()
export class MemberMethod extends LoginMethod {
  constructor(
    methods: LoginMethods,
    private readonly db: Database,
    private readonly store: MemberStore,
    private readonly plans: Plans,
    private readonly passwords: Passwords,
    private readonly clock: Clock,
  ) {
    super('member', methods);
  }

  /** A new password starts a new count, so a reset ends the waits that guessers caused. */
  override async target({ form: { username = '' } }: Pick<Attempt, 'form'>): Promise<string> {
    const member = await this.store.named(username);
    return member ? `${memberHolder(member)} ${member.passwordVersion}` : `no-member ${handleOf(username)}`;
  }

  async check({ visit, form }: Attempt): Promise<Verdict> {
    const member = await this.identify(form);
    return member instanceof Refusal ? member : this.entitle(member, visit.site);
  }

  override async renew(holder: string, site: Site): Promise<Entitlement | undefined> {
    const member = await this.store.find(memberIdOf(holder) ?? '');
    const verdict = member && (await this.entitle(member, site));
    return verdict instanceof Refusal ? undefined : verdict;
  }

  /** Whose credentials these are. An unknown name costs the same hash as a wrong password. */
  async identify({ username = '', password }: Form): Promise<Member | Refusal> {
    if (!password) return new Refusal('wrong-credentials');
    const member = await this.store.named(username);
    try {
      const matches = await this.passwords.verify(member?.passwordHash, password);
      if (!member) return new Refusal('wrong-credentials');
      if (!matches) return refusalOf(member, 'wrong-credentials');
      if (needsRehash(member.passwordHash)) await this.rehash(member, password);
      return member;
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      return new Refusal('members-busy', { outage: true, waitMs: 5 * SECOND, cause: error.message });
    }
  }

  async entitle(member: Member, site: Site): Promise<Entitlement | Refusal> {
    return (
      this.barred(member) ?? {
        method: 'member',
        holder: memberHolder(member),
        label: member.username,
        plan: found(await this.plans.find(member.plan), 'plan'),
        siteIds: null,
        notAfter: member.endsAt ?? undefined,
        renewable: true,
        remembered: true,
        claim: (tx) => this.claim(tx, member, site),
      }
    );
  }

  private barred(member: Member): Refusal | undefined {
    const status = memberStatus(member, this.clock.now());
    if (status === 'active') return undefined;
    return refusalOf(member, status === 'expired' ? 'member-expired' : 'member-disabled');
  }

  /** Staff may have changed the member while the password was being checked. */
  private async claim(tx: Transaction, proved: Member, site: Site): Promise<Refusal | undefined> {
    const member = await this.store.find(proved.id, tx);
    if (member?.passwordVersion !== proved.passwordVersion) return new Refusal('wrong-credentials');
    const refusal = this.barred(member);
    if (refusal) return refusal;
    if (member.endsAt !== proved.endsAt || member.plan !== proved.plan) return new Refusal('sign-in-again');

    const now = this.clock.now();
    if (member.lastSiteId !== site.id || (member.lastSeenAt ?? 0) < now - HOUR) {
      await tx.run(sql`update members set last_site_id = ${site.id}, last_seen_at = ${now} where id = ${member.id}`);
    }
    return undefined;
  }

  private async rehash({ id, passwordHash }: Member, password: string): Promise<void> {
    const fresh = await this.passwords.hash(password);
    await this.db.write((tx) =>
      tx.run(sql`update members set password_hash = ${fresh} where id = ${id} and password_hash = ${passwordHash}`),
    );
  }
}
