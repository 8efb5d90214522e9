import { Injectable } from '@nestjs/common';
import type { SendMailOptions } from 'nodemailer';
import { Looks, paletteOf, Pictures } from '#libs/brands';
import { Language } from '#libs/languages';
import { Settings } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Views } from '#libs/views';
import { letterAsText } from './letter.js';
import type { Message, OutgoingMail } from './outgoing-mail.js';

const LOGO_BOX = { width: 240, height: 56 };

/** Dresses a message in its site's brand. */
@Injectable()
export class Stationery {
  constructor(
    private readonly sites: Sites,
    private readonly looks: Looks,
    private readonly pictures: Pictures,
    private readonly views: Views,
    private readonly settings: Settings,
  ) {}

  async compose({ id, createdAt }: OutgoingMail, message: Message): Promise<SendMailOptions> {
    const { to, template = 'letter', data, siteId, language } = message;
    const site = siteId === undefined ? undefined : await this.sites.byId(siteId);
    const look = await this.looks.of(site ?? { brand: null, look: {} });
    const logo = look.logoId === null ? undefined : await this.pictures.find(look.logoId);
    const scale = logo ? Math.min(LOGO_BOX.width / logo.width, LOGO_BOX.height / logo.height, 1) : 0;
    const from = this.settings.values.mailFrom ?? { address: `no-reply@${new URL(this.settings.publicUrl).hostname}` };
    const sender = site?.name ?? from.name ?? 'Foyer';
    return {
      from: { name: sender, address: from.address },
      to: { name: '', address: to },
      subject: data.subject,
      // The same on every attempt, so that a mailbox can drop the twin that a lost reply causes.
      messageId: `<${id}@${from.address.split('@').at(-1)}>`,
      date: new Date(createdAt),
      headers: { 'Auto-Submitted': 'auto-generated', 'Content-Language': language },
      text: letterAsText(data, sender),
      html: this.views.render(`mail/${template}`, {
        ...data,
        sender,
        language: Language.of(language),
        palette: paletteOf(look.colour),
        logo: logo && { width: Math.round(logo.width * scale), height: Math.round(logo.height * scale) },
      }),
      // Attached, because a guest who is not yet online cannot fetch it and most mail programs would not.
      attachments: logo ? [{ cid: 'logo@foyer', filename: 'logo.png', content: logo.bytes }] : [],
    };
  }
}
