import { z } from 'zod';
import { roles, type Actor, type Role } from '#libs/authority';
import { parse } from '#libs/problems';
import type { Sites } from '#libs/sites';
import type { Grant } from '#libs/staff';
import { entered } from '../shell/index.js';

const duties: Record<Role, [label: string, hint: string]> = {
  owner: ['Owner', 'Everything, at every site.'],
  manager: ['Manager', 'Runs their sites: vouchers, refunds, reports and staff.'],
  desk: ['Desk', 'Sells, looks up and helps guests.'],
  auditor: ['Auditor', 'Reads only, and sees no codes.'],
};

export const roleChoices = roles.map((value) => ({ value, label: duties[value][0], hint: duties[value][1] }));

export function grantableRoles(actor: Actor): typeof roleChoices {
  return roleChoices.filter(({ value }) => actor.mayGrant(value, []));
}

export const grantFields = { role: z.enum(roles), sites: z.unknown().optional() };

/** An owner holds every site, whatever is ticked. Anyone else needs a choice. */
export async function grantFrom(sites: Sites, input: { role: Role; sites?: unknown }): Promise<Grant> {
  if (input.role === 'owner') return { role: 'owner', siteIds: null };
  const ticked = parse(z.object({ sites: entered.sites }), { sites: input.sites });
  return { role: input.role, siteIds: await sites.scopeOf(ticked.sites) };
}
