import type { Language } from '#libs/languages';
import type { Letter } from '#libs/mail';
import { receiptText, type Sale } from '#libs/sales';
import type { Site } from '#libs/sites';

export function purchaseLetter(sale: Sale, code: string, url: string, site: Site, language: Language): Letter {
  const { rows, company, issuer, footer } = receiptText(sale, site, language);
  return {
    subject: language.say('shop.mail.subject', { site: site.name }),
    paragraphs: [language.say('order.how-to-use', { site: site.name })],
    code,
    button: { label: language.say('shop.mail.open'), url },
    rows,
    notes: [[company, ...issuer].join(', '), ...(footer ? [footer] : [])],
  };
}
