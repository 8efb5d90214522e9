import { z } from 'zod';
import { macField } from '#libs/gateways';
import { field } from '#libs/problems';

export const auditFilter = z
  .object({
    from: field.instant.describe('At or after this time.'),
    to: field.instant.describe('Before this time.'),
    site: field.slug,
    actor: field.line(300).describe("A staff member's e-mail address, `key:<name>`, `system:<part>` or `guest`."),
    action: field.line(100).toLowerCase().describe('Such as `login.failed`.'),
    outcome: z.enum(['success', 'failure']),
    subject: field.line(300).describe('Such as `voucher:<id>`.'),
    mac: macField,
  })
  .partial();
export type AuditFilter = z.output<typeof auditFilter>;
