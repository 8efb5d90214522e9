import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import {
  givenPassword,
  holdsMember,
  MemberDevices,
  memberHolder,
  Members,
  memberStatus,
  type Member,
} from '#libs/members';
import { Plans } from '#libs/plans';
import { Clock } from '#libs/runtime';
import type { Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  CurrentSite,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { MemberDays, memberForm, statusTones } from './member-form.js';

const change = z.object({ change: z.enum(['disable', 'enable', 'archive', 'restore', 'withdraw-consent']) });

const backTo = ({ id }: Member, notice: string): Reply => redirect(`/admin/members/${id}`, notice);

@AdminController('members/:member')
export class MemberPages {
  constructor(
    private readonly members: Members,
    private readonly devices: MemberDevices,
    private readonly plans: Plans,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Needs('members.view')
  async show(
    @Acting() actor: Actor,
    @Param('member') key: string,
    @CurrentSite() site: Site | undefined,
  ): Promise<Reply> {
    const member = await this.members.get(actor, key);
    const [plan, offered] = [await this.plans.find(member.plan), await this.plans.offered()];
    const status = memberStatus(member, this.clock.now());
    const days = new MemberDays(site);
    const { username, name, email } = member;
    return page('admin/members/member', {
      title: name ?? username,
      path: `/admin/members/${member.id}`,
      holder: memberHolder(member),
      member,
      plan,
      status,
      tone: statusTones[status],
      ...(await this.devices.of(actor, member)),
      mayChange: actor.may('members.manage') && holdsMember(actor, member),
      plans: plan?.archivedAt ? [plan, ...offered] : offered,
      timeZone: days.timeZone,
      values: { username, name, email, plan: member.plan, lastDay: days.lastDayBefore(member.endsAt) },
    });
  }

  @Post()
  @Needs('members.manage')
  update(
    @Acting() actor: Actor,
    @Param('member') key: string,
    @CurrentSite() site: Site | undefined,
    @Posted() form: Form,
  ): Promise<Reply> {
    const days = new MemberDays(site);
    return form.submit(
      memberForm,
      async ({ lastDay, ...input }) => {
        // An end that the API set to the minute survives a form in which its day was left alone.
        const isSameDay = lastDay === days.lastDayBefore((await this.members.get(actor, key)).endsAt);
        const endsAt = isSameDay ? undefined : days.endOf(lastDay);
        return backTo(await this.members.update(actor, key, { ...input, endsAt }), 'The member is saved.');
      },
      () => this.show(actor, key, site),
    );
  }

  @Post('password')
  @Needs('guests.help')
  resetPassword(
    @Acting() actor: Actor,
    @Param('member') key: string,
    @CurrentSite() site: Site | undefined,
    @Posted() form: Form,
  ): Promise<Reply> {
    return form.submit(
      z.object({ password: givenPassword }),
      async ({ password }) =>
        backTo(
          await this.members.resetPassword(actor, key, password),
          'The password is set. Each device must sign in again.',
        ),
      () => this.show(actor, key, site),
    );
  }

  @Post('state')
  @Needs('members.manage')
  async setState(@Acting() actor: Actor, @Param('member') key: string, @Posted() form: Form): Promise<Reply> {
    switch (form.read(change).change) {
      case 'disable':
        return backTo(
          await this.members.setDisabled(actor, key, true),
          'The member is disabled, and is going offline.',
        );
      case 'enable':
        return backTo(await this.members.setDisabled(actor, key, false), 'The member is enabled.');
      case 'archive':
        return backTo(await this.members.setArchived(actor, key, true), 'The member is archived.');
      case 'restore':
        return backTo(await this.members.setArchived(actor, key, false), 'The member is restored.');
      case 'withdraw-consent':
        return backTo(await this.members.update(actor, key, { marketingConsent: false }), 'The consent is withdrawn.');
    }
  }

  @Post('free-device')
  @Needs('guests.help')
  async freeDevice(@Acting() actor: Actor, @Param('member') key: string, @Posted() form: Form): Promise<Reply> {
    const member = await this.members.get(actor, key);
    await this.devices.free(actor, member, form.read(z.object({ mac: z.string().max(40) })).mac);
    return backTo(member, 'The device is freed, and another can take its place.');
  }
}
