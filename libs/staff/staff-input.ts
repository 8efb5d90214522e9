import { z } from 'zod';
import { roles, type Role, type SiteScope } from '#libs/authority';
import { field } from '#libs/problems';

export const MIN_PASSWORD_LENGTH = 12;

export const newPassword = z
  .string()
  .min(MIN_PASSWORD_LENGTH)
  .max(1000)
  .refine((password) => new Set(password).size > 3, 'This is too easy to guess. Try a few unrelated words.');

/** Sites are slugs here, and `null` is the whole chain. */
export const grant = {
  role: z.enum(roles),
  sites: z.array(field.slug).min(1).max(5000).nullable(),
};

export const newOwner = z.object({ name: field.line(100), email: field.email, password: newPassword });
export type NewOwner = z.output<typeof newOwner>;

export interface Grant {
  role: Role;
  siteIds: SiteScope;
}

export interface NewStaff extends Grant {
  email: string;
  name: string;
}
