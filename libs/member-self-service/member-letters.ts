import { Injectable } from '@nestjs/common';
import { Database, type Transaction } from '#libs/database';
import { Language } from '#libs/languages';
import { Mail, type Letter } from '#libs/mail';
import { addressOf, MemberStore, type Member } from '#libs/members';
import { Settings, type Instant } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { PROOF_LASTS_MS, type ProofRequest } from './address-proof.js';

/** Where a member is being served, and in which language. */
export interface Occasion {
  site: Site;
  language: Language;
  /** The IP address that the request came from. */
  address: string;
}

/** What Foyer writes to members. No letter quotes what a guest typed, so nobody can send their own words through it. */
@Injectable()
export class MemberLetters {
  constructor(
    private readonly db: Database,
    private readonly mail: Mail,
    private readonly store: MemberStore,
    private readonly sites: Sites,
    private readonly settings: Settings,
  ) {}

  async sendProof(request: ProofRequest, secrets: { code: string; token: string; expiresAt: Instant }): Promise<void> {
    const { purpose, email: to } = request;
    const member = await this.store.withAddress(to);
    if (!this.mail.isAvailable || (purpose === 'reset' && !member)) return;
    const [site, language] = [await this.sites.byId(request.siteId), Language.of(request.language)];
    const kind = member && purpose === 'sign-up' ? 'already-member' : purpose;
    const data: Letter = {
      subject: language.say(`member.mail.${kind}.subject`, { site: site.name }),
      paragraphs: [language.say(`member.mail.${kind}.text`)],
      code: secrets.code.replace(/^\d{4}/, '$& '),
      button: { label: language.say('member.mail.button'), url: this.link(site, language, 'password', secrets.token) },
      notes: [language.say('member.mail.lasts', { time: language.duration(PROOF_LASTS_MS) })],
    };
    await this.db.write((tx) => this.mail.send(tx, { to, site, language, data, expiresAt: secrets.expiresAt }));
  }

  tellOfNewPassword(tx: Transaction, occasion: Occasion, member: Member): Promise<void> {
    const { language, site } = occasion;
    return this.tell(tx, occasion, member, {
      subject: language.say('member.mail.changed.subject'),
      paragraphs: [language.say('member.mail.changed.text', { site: site.name })],
    });
  }

  confirmConsent(tx: Transaction, occasion: Occasion, member: Member, token: string): Promise<void> {
    const { language, site } = occasion;
    return this.tell(tx, occasion, member, {
      subject: language.say('member.mail.consent.subject'),
      paragraphs: [language.say('member.mail.consent.text')],
      button: { label: language.say('member.consent.withdraw'), url: this.link(site, language, 'offers', token) },
    });
  }

  private async tell(tx: Transaction, { site, language }: Occasion, member: Member, data: Letter): Promise<void> {
    const to = addressOf(member);
    if (to && this.mail.isAvailable) await this.mail.send(tx, { to, site, language, data });
  }

  private link(site: Site, language: Language, page: string, token: string): string {
    return `${this.settings.publicUrl}/login/${site.slug}/member/${page}?token=${token}&lang=${language.code}`;
  }
}
