import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor, roles } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { field } from '#libs/problems';
import { Sites, type Site } from '#libs/sites';
import { Staff, type Colleague, type StaffLink } from '#libs/staff';
import {
  Acting,
  AdminController,
  CurrentSite,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { grantableRoles, grantFields, grantFrom, roleChoices } from './grant-form.js';

const filter = z.object({ search: field.line(100).optional(), role: z.enum(roles).optional() });
const standing = z.object({ name: field.line(100), ...grantFields });
const invitation = standing.extend({ email: field.email });

const showLink = (person: Colleague, link: StaffLink): Reply =>
  page('admin/staff/link', { title: person.name, person, link });

@AdminController('staff')
export class StaffPages {
  constructor(
    private readonly staff: Staff,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('staff.view')
  async list(
    @Acting() actor: Actor,
    @Filter(filter) asked: z.output<typeof filter>,
    @Paging() paging: PageRequest,
    @CurrentSite() site?: Site,
  ): Promise<Reply> {
    const people = await this.staff.list(actor, { ...asked, siteId: site?.id }, paging);
    return page('admin/staff/list', { title: 'Staff', people, roles: roleChoices });
  }

  @Get('new')
  @Needs('staff.manage')
  blank(@Acting() actor: Actor, @CurrentSite() site?: Site): Reply {
    const values = { role: 'desk', sites: site?.slug };
    return page('admin/staff/invite', { title: 'Invite someone', roles: grantableRoles(actor), values });
  }

  @Post('new')
  @Needs('staff.manage')
  invite(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      invitation,
      async ({ name, email, ...grant }) => {
        const person = await this.staff.invite(actor, { name, email, ...(await grantFrom(this.sites, grant)) });
        return showLink(person, person.link);
      },
      () => this.blank(actor),
    );
  }

  @Get(':person')
  @Needs('staff.view')
  async show(@Acting() actor: Actor, @Param('person') id: string): Promise<Reply> {
    const person = await this.staff.get(actor, id);
    return page('admin/staff/person', {
      title: person.name,
      person,
      values: person,
      roles: grantableRoles(actor),
      mayChange: actor.may('staff.manage') && actor.mayGrant(person.role, []),
      isSelf: person.id === actor.id,
    });
  }

  @Post(':person')
  @Needs('staff.manage')
  update(@Acting() actor: Actor, @Param('person') id: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      standing,
      async ({ name, ...grant }) => {
        await this.staff.update(actor, id, { name, ...(await grantFrom(this.sites, grant)) });
        return redirect(id === actor.id ? '/admin/account' : `/admin/staff/${id}`, 'The changes are saved.');
      },
      () => this.show(actor, id),
    );
  }

  @Post(':person/disable')
  @Needs('staff.manage')
  async disable(@Acting() actor: Actor, @Param('person') id: string): Promise<Reply> {
    const { name } = await this.staff.setDisabled(actor, id, true);
    return redirect(`/admin/staff/${id}`, `${name} is disabled, and signed out everywhere.`);
  }

  @Post(':person/enable')
  @Needs('staff.manage')
  async enable(@Acting() actor: Actor, @Param('person') id: string): Promise<Reply> {
    const { name } = await this.staff.setDisabled(actor, id, false);
    return redirect(`/admin/staff/${id}`, `${name} is enabled again.`);
  }

  @Post(':person/link')
  @Needs('staff.manage')
  async newLink(@Acting() actor: Actor, @Param('person') id: string): Promise<Reply> {
    return showLink(await this.staff.get(actor, id), await this.staff.newLink(actor, id));
  }

  @Post(':person/reset-two-steps')
  @Needs('staff.manage')
  async resetTwoSteps(@Acting() actor: Actor, @Param('person') id: string): Promise<Reply> {
    const { name } = await this.staff.resetTwoSteps(actor, id);
    return redirect(`/admin/staff/${id}`, `${name} can sign in with the password alone, and set up a new phone.`);
  }
}
