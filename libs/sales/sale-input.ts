import { z } from 'zod';
import { field } from '#libs/problems';
import { saleKinds, tenderNames } from './sale.js';

export const MAX_QUANTITY = 100;

export const newSale = z
  .strictObject({
    site: field.slug,
    plan: field.slug.optional().describe('Required unless `code` is given.'),
    quantity: z.int().min(1).max(MAX_QUANTITY).default(1),
    code: field.line(100).optional().describe('Sells this pre-printed voucher instead of making a new one.'),
    tender: z.enum(tenderNames),
    reason: field.reason.optional().describe('Required for a complimentary sale.'),
    room: field.line(20).optional().describe('Required for the tender `room`.'),
    note: field.line(200).optional(),
  })
  .superRefine(({ plan, quantity, code, tender, reason, room }, context) => {
    const refuse = (name: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [name], message, input: '' });
    if (!plan && !code) refuse('plan', 'Give a plan, or the code of a pre-printed voucher.');
    if (code && quantity !== 1) refuse('quantity', 'A pre-printed voucher is sold one at a time.');
    if (tender === 'complimentary' && !reason) refuse('reason', 'Say why this is complimentary.');
    if (tender === 'room' && !room) refuse('room', 'Give the room to charge.');
  });
export type NewSale = z.output<typeof newSale>;

export const reversalReason = z.strictObject({ reason: field.reason });

export interface Reversal {
  kind: 'refund' | 'void';
  reason: string;
}

export const day = field.day.refine(
  (text) => text >= '2000' && text < '3000',
  'This must be a date in this millennium.',
);

export const saleFilter = z.object({
  site: field.slug.optional(),
  from: day.optional().describe("The first day, by the site's own calendar."),
  to: day.optional().describe('The last day, included.'),
  tender: z.enum(tenderNames).optional(),
  kind: z.enum(saleKinds).optional(),
  shift: field.line(64).optional(),
  receipt: field.line(100).optional().describe("A receipt's number, or its counter alone."),
});
export type SaleFilter = z.output<typeof saleFilter>;
