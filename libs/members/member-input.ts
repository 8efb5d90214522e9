import { z } from 'zod';
import { field } from '#libs/problems';
import { handleOf } from './handles.js';

export const MAX_PASSWORD_LENGTH = 256;

/** Staff carry over passwords from other systems, so theirs may be as short as they like. */
export const givenPassword = z.string().min(1).max(MAX_PASSWORD_LENGTH);

export const memberFields = {
  username: field.line(254).refine((text) => text === '' || handleOf(text) !== '', 'Use visible characters.'),
  name: field.orNone(field.line(200)),
  email: field.orNone(field.email),
  plan: field.slug,
  endsAt: field.instant.nullable().describe('The member cannot be online from this time on.'),
  password: givenPassword,
};

export const newMember = z.strictObject({
  ...memberFields,
  name: memberFields.name.default(null),
  email: memberFields.email.default(null),
  endsAt: memberFields.endsAt.default(null),
});
export type NewMember = z.output<typeof newMember>;

export const memberChanges = z
  .strictObject({
    ...memberFields,
    disabled: z.boolean(),
    marketingConsent: z.literal(false).describe('Staff can withdraw consent. Only the member can give it.'),
  })
  .partial();
export type MemberChanges = z.output<typeof memberChanges>;
