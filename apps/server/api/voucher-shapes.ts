import { z } from 'zod';
import { field } from '#libs/problems';
import { formatNames, planOf, redeemByOf, statuses, type VoucherRecord } from '#libs/vouchers';

export const batchShape = z.object({
  id: z.string(),
  name: z.string(),
  plan: z.string(),
  durationMinutes: z.int(),
  devices: z.int(),
  sites: z.array(z.string()).nullable(),
  format: z.enum(formatNames),
  usable: z.string(),
  count: z.int(),
  made: z.int(),
  validFrom: field.time.nullable(),
  redeemBy: field.time.nullable(),
  createdBy: z.string(),
  createdAt: field.time,
  readyAt: field.time.nullable(),
  revokedAt: field.time.nullable(),
  archivedAt: field.time.nullable(),
});
export type BatchReply = z.input<typeof batchShape>;

export const voucherShape = z.object({
  id: z.string(),
  code: z.string().nullable().describe("As printed. Null outside a batch's list, and always for an auditor."),
  status: z.enum(statuses),
  number: z.int(),
  batchId: z.string().nullable().describe('Null for one that a sale made.'),
  plan: z.string(),
  durationMinutes: z.int(),
  devices: z.int(),
  validFrom: field.time.nullable(),
  redeemBy: field.time.nullable(),
  startedAt: field.time.nullable(),
  endsAt: field.time.nullable(),
  saleId: z.string().nullable(),
  note: z.string().nullable(),
  spentAt: field.time.nullable().describe('When it topped up another pass.'),
  revokedAt: field.time.nullable(),
  revokeReason: z.string().nullable(),
});
export type VoucherReply = z.input<typeof voucherShape>;

export function voucherReply(voucher: VoucherRecord & { code?: string | null }): VoucherReply {
  const { batch, pass } = voucher;
  const { slug, durationMinutes, devices } = planOf(voucher);
  return {
    ...voucher,
    code: voucher.code ?? null,
    batchId: batch.origin === 'staff' ? batch.id : null,
    plan: slug,
    durationMinutes,
    devices,
    validFrom: batch.validFrom,
    redeemBy: redeemByOf(voucher),
    startedAt: pass?.startedAt ?? null,
    endsAt: pass?.endsAt ?? null,
    revokedAt: voucher.revokedAt ?? batch.revokedAt,
    revokeReason: voucher.revokeReason ?? batch.revokeReason,
  };
}
