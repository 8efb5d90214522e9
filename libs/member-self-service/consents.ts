import { Injectable } from '@nestjs/common';
import { Database, type Transaction } from '#libs/database';
import { MemberEdits, MemberStore, type Member } from '#libs/members';
import { Clock, DAY } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Throttle } from '#libs/throttle';
import { MemberLetters, type Occasion } from './member-letters.js';

const LINK_LASTS_MS = 3653 * DAY;
const confirmations = { name: 'consent-mail', strikes: 2, windowMs: DAY };

/** Consent to marketing. The audit log keeps the very words that were agreed to. */
@Injectable()
export class Consents {
  constructor(
    private readonly db: Database,
    private readonly store: MemberStore,
    private readonly edits: MemberEdits,
    private readonly letters: MemberLetters,
    private readonly throttle: Throttle,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async set(occasion: Occasion, memberId: string, isGiven: boolean): Promise<void> {
    await this.db.write(async (tx) => {
      const member = await this.store.lock(tx, memberId);
      if (member) await (isGiven ? this.give(tx, occasion, member) : this.withdraw(tx, occasion, member));
    });
  }

  /** For a member that was read under lock. The mail that confirms it holds a link for withdrawing from anywhere. */
  async give(tx: Transaction, occasion: Occasion, member: Member): Promise<void> {
    if (member.marketingConsentAt !== null) return;
    const { site, language, address } = occasion;
    const now = this.clock.now();
    const details = { wording: language.say('member.consent.wording', { site: site.name }), language: language.code };
    const happening = { action: 'member.consent-given', siteId: site.id, details };
    await this.edits.apply(tx, { address }, member, { marketingConsentAt: now }, happening);
    if (!(await this.throttle.take(tx, [[confirmations, member.id]]))) return;
    await this.letters.confirmConsent(
      tx,
      occasion,
      member,
      this.keyring.sign('consent', member.id, now + LINK_LASTS_MS),
    );
  }

  /** Whose consent a mailed link may withdraw. It outlives a key rotation, since it can do nothing else. */
  memberIdIn(token: string | undefined): string | undefined {
    return this.keyring.verifyLasting<string>('consent', token)?.claims;
  }

  private async withdraw(tx: Transaction, { site, address }: Occasion, member: Member): Promise<void> {
    const happening = { action: 'member.consent-withdrawn', siteId: site.id };
    await this.edits.apply(tx, { address }, member, { marketingConsentAt: null }, happening);
  }
}
