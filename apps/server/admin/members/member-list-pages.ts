import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { givenPassword, Members, MemberSearch, memberStatus } from '#libs/members';
import { Plans } from '#libs/plans';
import { Clock, type Instant } from '#libs/runtime';
import type { Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  csvDownload,
  CurrentSite,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { MemberDays, memberForm, statusTones } from './member-form.js';

const filter = z.object({ search: z.string().max(254).optional(), archived: entered.checkbox });
type Asked = z.output<typeof filter>;

const asTime = (at: Instant | null): string => (at === null ? '' : new Date(at).toISOString());

@AdminController('members')
export class MemberListPages {
  constructor(
    private readonly members: Members,
    private readonly search: MemberSearch,
    private readonly plans: Plans,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Needs('members.view')
  async list(@Acting() actor: Actor, @Filter(filter) asked: Asked, @Paging() paging: PageRequest): Promise<Reply> {
    const { items, next } = await this.search.list(actor, asked, paging);
    const members = items.map(async (member) => {
      const status = memberStatus(member, this.clock.now());
      return { ...member, status, tone: statusTones[status], plan: await this.plans.find(member.plan) };
    });
    return page('admin/members/list', {
      title: 'Members',
      members: await Promise.all(members),
      next,
      isFiltered: asked.search !== undefined || asked.archived,
      seesSomeOnly: actor.siteIds !== null,
    });
  }

  @Get('export')
  @Needs('members.view')
  export(@Acting() actor: Actor, @Filter(filter) asked: Asked): Promise<Reply> {
    return csvDownload('members.csv', (paging) => this.search.list(actor, asked, paging), {
      'User name': ({ username }) => username,
      Name: ({ name }) => name,
      'E-mail': ({ email }) => email,
      Plan: ({ plan }) => plan,
      Status: (member) => memberStatus(member, this.clock.now()),
      'Ends at': ({ endsAt }) => asTime(endsAt),
      'Marketing consent': ({ marketingConsentAt }) => asTime(marketingConsentAt),
      'Last login': ({ lastSeenAt }) => asTime(lastSeenAt),
    });
  }

  @Get('new')
  @Needs('members.manage')
  async blank(@CurrentSite() site: Site | undefined): Promise<Reply> {
    const { timeZone } = new MemberDays(site);
    return page('admin/members/new', { title: 'New member', plans: await this.plans.offered(), timeZone });
  }

  @Post('new')
  @Needs('members.manage')
  create(@Acting() actor: Actor, @CurrentSite() site: Site | undefined, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      memberForm.extend({ password: givenPassword }),
      async ({ lastDay, ...input }) => {
        const { id } = await this.members.create(actor, { ...input, endsAt: new MemberDays(site).endOf(lastDay) });
        return redirect(`/admin/members/${id}`, 'The member is added.');
      },
      () => this.blank(site),
    );
  }
}
