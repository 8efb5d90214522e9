import { z } from 'zod';
import type { Section } from '#libs/preferences';
import { field } from '#libs/problems';
import type { Site } from '#libs/sites';

export const receiptFields = {
  taxPercent: z.number().min(0).max(100).multipleOf(0.01, 'Use at most two decimals.').describe('Included in prices.'),
  taxName: field
    .line(30)
    .nullable()
    .describe("Such as VAT or GST. By default the word for tax in the guest's language."),
  company: field.line(200).nullable().describe("By default the site's name."),
  address: field.paragraphs(500).nullable(),
  taxNumber: field.line(60).nullable(),
  footer: field.paragraphs(500).nullable(),
  paper: z.enum(['80mm', '58mm']).describe("The roll in the desk's printer."),
};

const schema = z.strictObject({
  taxPercent: receiptFields.taxPercent.default(0),
  taxName: receiptFields.taxName.default(null),
  company: receiptFields.company.default(null),
  address: receiptFields.address.default(null),
  taxNumber: receiptFields.taxNumber.default(null),
  footer: receiptFields.footer.default(null),
  paper: receiptFields.paper.default('80mm'),
});
export type ReceiptDetails = z.output<typeof schema>;

export const receiptDetails: Section<ReceiptDetails> = { name: 'receipts', schema, changedBy: 'sites.manage' };

/** The details as they stood at a sale. Each entry keeps a copy, so that a reprint says what the first print said. */
export type Issuer = Omit<ReceiptDetails, 'paper'> & { company: string };

export function issuerAt(site: Site, { paper, ...details }: ReceiptDetails): Issuer {
  return { ...details, company: details.company ?? site.name };
}

export function taxBasisPoints({ taxPercent }: Issuer): number {
  return Math.round(taxPercent * 100);
}
