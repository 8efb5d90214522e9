import { z } from 'zod';
import { FORBIDDEN_HOST, isForbiddenHost } from '#libs/addresses';
import { roles, type Role } from '#libs/authority';
import type { Section } from '#libs/preferences';
import { field } from '#libs/problems';
import { grant } from './staff-input.js';

export const isLoopback = ({ hostname }: URL): boolean => ['localhost', '127.0.0.1', '[::1]'].includes(hostname);

const issuer = z
  .url({ protocol: /^https?$/, error: 'This must be an https:// address.', abort: true })
  .max(500)
  .refine((url) => !isForbiddenHost(new URL(url).hostname), FORBIDDEN_HOST)
  .refine((url) => /^https:/i.test(url) || isLoopback(new URL(url)), 'This must be an https:// address.')
  .overwrite((url) => url.replace(/\/\.well-known\/openid-configuration$/, ''));

export const groupRule = z.strictObject({ group: field.line(300), role: grant.role, sites: grant.sites.default(null) });
export type GroupRule = z.output<typeof groupRule>;

export const providerInput = z.strictObject({
  issuer,
  clientId: field.line(300),
  clientSecret: field.line(1000).optional().describe('May be left out while the issuer stays the same.'),
  scopes: field.line(300).default('openid email profile'),
  groupsClaim: field.line(200).default('groups'),
  rules: z.array(groupRule).min(1, 'Name at least one group.').max(5000),
});
export type ProviderInput = z.output<typeof providerInput>;

const provider = providerInput.required();
export type Provider = z.output<typeof provider>;

const stored = z.object({
  provider: provider.omit({ clientSecret: true }).nullable().default(null),
  clientSecret: z.string().default(''),
});

export const providerSection: Section<z.output<typeof stored>> = {
  name: 'single-sign-on',
  schema: stored,
  changedBy: 'chain.manage',
  secrets: ['clientSecret'],
};

/** The highest role that the groups give, at the sites of that role's rules alone: a lesser rule never widens it. */
export function grantFor(rules: GroupRule[], groups: string[]): { role: Role; sites: string[] | null } | undefined {
  const met = rules.filter(({ group }) => groups.includes(group));
  const role = roles.find((each) => met.some((rule) => rule.role === each));
  if (!role) return undefined;
  const scopes = met.filter((rule) => rule.role === role).map(({ sites }) => sites);
  return { role, sites: scopes.includes(null) ? null : scopes.flatMap((sites) => sites ?? []) };
}
