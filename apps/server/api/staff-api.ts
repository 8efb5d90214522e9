import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import { Sites } from '#libs/sites';
import { grant, Staff, type Colleague, type StaffLink } from '#libs/staff';
import { Acting, Api, Operation } from './rest/index.js';

const person = z.object({
  id: z.string(),
  email: z.string(),
  name: z.string(),
  role: grant.role,
  sites: z.array(z.string()).nullable(),
  status: z.enum(['invited', 'active', 'disabled']),
  twoSteps: z.boolean(),
  singleSignOn: z.boolean(),
  createdAt: field.time,
  signedInAt: field.time.nullable(),
});
const link = z.object({ url: z.string(), expiresAt: field.time, mailed: z.boolean() });
const invitation = z.strictObject({
  email: field.email,
  name: field.line(100).optional(),
  role: grant.role,
  sites: grant.sites.default(null),
});
const changes = z.strictObject({ name: field.line(100), ...grant }).partial();
const filter = z.object({
  search: field.line(100).optional().describe('A part of the name or address.'),
  role: grant.role.optional(),
  site: field.slug.optional(),
});

@Api()
export class StaffApi {
  constructor(
    private readonly staff: Staff,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /staff', {
    needs: 'staff.manage',
    summary: 'Invite someone; the link is returned this once',
    body: invitation,
    returns: person.extend({ link }),
  })
  async invite(@Acting() actor: Actor, @Body() body: z.output<typeof invitation>): Promise<Colleague> {
    const { email, name = email, role, sites } = body;
    return this.staff.invite(actor, { email, name, role, siteIds: await this.sites.scopeOf(sites) });
  }

  @Operation('GET /staff', { needs: 'staff.view', summary: 'List staff', query: filter, lists: person })
  async list(@Acting() actor: Actor, @Query() { site, ...query }: z.output<typeof filter>): Promise<Pager<Colleague>> {
    const siteId = site && (await this.sites.get(actor, site)).id;
    return (page) => this.staff.list(actor, { ...query, siteId }, page);
  }

  @Operation('GET /staff/:person', { needs: 'staff.view', summary: 'Read a member of staff', returns: person })
  get(@Acting() actor: Actor, @Param('person') id: string): Promise<Colleague> {
    return this.staff.get(actor, id);
  }

  @Operation('PATCH /staff/:person', {
    needs: 'staff.manage',
    summary: "Change a person's name, role or sites",
    body: changes,
    returns: person,
  })
  async update(
    @Acting() actor: Actor,
    @Param('person') id: string,
    @Body() { sites, ...rest }: z.output<typeof changes>,
  ): Promise<Colleague> {
    return this.staff.update(actor, id, { ...rest, siteIds: sites && (await this.sites.scopeOf(sites)) });
  }

  @Operation('POST /staff/:person/disable', { needs: 'staff.manage', summary: 'Disable a person', returns: person })
  disable(@Acting() actor: Actor, @Param('person') id: string): Promise<Colleague> {
    return this.staff.setDisabled(actor, id, true);
  }

  @Operation('POST /staff/:person/enable', { needs: 'staff.manage', summary: 'Enable a person', returns: person })
  enable(@Acting() actor: Actor, @Param('person') id: string): Promise<Colleague> {
    return this.staff.setDisabled(actor, id, false);
  }

  @Operation('POST /staff/:person/link', {
    needs: 'staff.manage',
    summary: 'Make a new invitation or reset link',
    returns: link,
  })
  newLink(@Acting() actor: Actor, @Param('person') id: string): Promise<StaffLink> {
    return this.staff.newLink(actor, id);
  }

  @Operation('POST /staff/:person/reset-two-steps', {
    needs: 'staff.manage',
    summary: "Remove a person's second step",
    returns: person,
  })
  resetTwoSteps(@Acting() actor: Actor, @Param('person') id: string): Promise<Colleague> {
    return this.staff.resetTwoSteps(actor, id);
  }
}
