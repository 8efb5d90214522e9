import { z } from 'zod';
import { macField } from '#libs/gateways';
import { field } from '#libs/problems';

export const guestReference = z
  .strictObject({
    member: field.line(254).describe("A member's id, user name or e-mail address."),
    email: field.email,
    stay: field.line(100).describe("A stay's id."),
    mac: macField,
  })
  .partial()
  .refine(
    (given) => Object.values(given).filter(Boolean).length === 1,
    'Give exactly one of member, email, stay and mac.',
  );
export type GuestReference = z.output<typeof guestReference>;
