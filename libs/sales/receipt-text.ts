import type { Language } from '#libs/languages';
import { formatMoney } from '#libs/money';
import { planName } from '#libs/plans';
import type { Site } from '#libs/sites';
import type { Sale } from './sale.js';

export interface ReceiptText {
  title: string;
  company: string;
  /** The address and the tax number, line by line. */
  issuer: string[];
  rows: { label: string; value: string; isTotal?: boolean }[];
  footer: string | null;
}

/** What a receipt says, on paper, on a page and in a mail alike. `original` is the sale that a refund takes back. */
export function receiptText(sale: Sale, site: Site, language: Language, original?: Sale): ReceiptText {
  const { company, address, taxNumber, taxName, taxPercent, footer } = sale.issuer;
  const money = (amount: number): string => formatMoney({ amount, currency: sale.currency }, language.locale);
  const say = (key: string): string => language.say(`receipt.${key}`);
  const plan = planName(sale.plan, language);
  const rate = new Intl.NumberFormat(language.locale, { style: 'percent', maximumFractionDigits: 2 }).format(
    taxPercent / 100,
  );
  const rows = [
    { label: say('number'), value: sale.receiptNumber },
    original && { label: say('reverses'), value: original.receiptNumber },
    { label: say('date'), value: language.dateTime(sale.at, site.timeZone) },
    {
      label:
        sale.kind === 'sale'
          ? language.say('receipt.item', { plan, quantity: sale.quantity, price: money(sale.unitPrice) })
          : plan,
      value: money(sale.total),
    },
    { label: say('net'), value: money(sale.total - sale.tax) },
    { label: `${taxName ?? say('tax')} ${rate}`, value: money(sale.tax) },
    { label: say('total'), value: money(sale.total), isTotal: true },
    { label: say('payment'), value: say(`tender.${sale.tender}`) },
    sale.room === null ? undefined : { label: say('room'), value: sale.room },
  ];
  return {
    title: say(`title.${sale.kind}`),
    company,
    issuer: [
      ...(address?.split('\n') ?? []),
      ...(taxNumber ? [language.say('receipt.tax-number', { number: taxNumber })] : []),
    ],
    rows: rows.filter((row) => row !== undefined),
    footer,
  };
}
