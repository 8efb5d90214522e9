import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { mapPage, pageOfList, type Pager } from '#libs/database';
import {
  givenPassword,
  memberChanges,
  MemberDevices,
  Members,
  MemberSearch,
  memberStatus,
  memberStatuses,
  newMember,
  type Member,
  type MemberChanges,
  type MemberDevice,
  type MemberStatus,
  type NewMember,
} from '#libs/members';
import { field } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Acting, Api, Operation } from './rest/index.js';

const member = z.object({
  id: z.string(),
  username: z.string(),
  name: z.string().nullable(),
  email: z.string().nullable(),
  plan: z.string(),
  status: z.enum(memberStatuses),
  endsAt: field.time.nullable(),
  marketingConsentAt: field.time.nullable(),
  lastSeenAt: field.time.nullable(),
  createdAt: field.time,
});
const filter = z.object({
  search: z.string().max(254).optional().describe('The beginning of a user name, an e-mail address or a name.'),
  archived: field.archived,
});
const device = z.object({ mac: z.string(), site: z.string(), online: z.boolean(), admittedAt: field.time.nullable() });
const newPassword = z.strictObject({ password: givenPassword });

type Shown = Member & { status: MemberStatus };

@Api()
export class MembersApi {
  constructor(
    private readonly members: Members,
    private readonly search: MemberSearch,
    private readonly devices: MemberDevices,
    private readonly clock: Clock,
  ) {}

  @Operation('POST /members', { needs: 'members.manage', summary: 'Add a member', body: newMember, returns: member })
  async create(@Acting() actor: Actor, @Body() body: NewMember): Promise<Shown> {
    return this.show(await this.members.create(actor, body));
  }

  @Operation('GET /members', { needs: 'members.view', summary: 'List or search members', query: filter, lists: member })
  list(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Pager<Shown> {
    return async (page) => mapPage(await this.search.list(actor, query, page), (each) => this.show(each));
  }

  @Operation('GET /members/:member', {
    needs: 'members.view',
    summary: 'Read a member, by id, user name or e-mail address',
    returns: member,
  })
  async get(@Acting() actor: Actor, @Param('member') key: string): Promise<Shown> {
    return this.show(await this.members.get(actor, key));
  }

  @Operation('PATCH /members/:member', {
    needs: 'members.manage',
    summary: 'Change, disable or enable a member',
    body: memberChanges,
    returns: member,
  })
  async update(@Acting() actor: Actor, @Param('member') key: string, @Body() body: MemberChanges): Promise<Shown> {
    return this.show(await this.members.update(actor, key, body));
  }

  @Operation('PUT /members/:member/password', {
    needs: 'guests.help',
    summary: "Reset a member's password, and take their devices offline",
    body: newPassword,
  })
  async resetPassword(
    @Acting() actor: Actor,
    @Param('member') key: string,
    @Body() { password }: z.output<typeof newPassword>,
  ): Promise<void> {
    await this.members.resetPassword(actor, key, password);
  }

  @Operation('POST /members/:member/archive', { needs: 'members.manage', summary: 'Archive a member', returns: member })
  async archive(@Acting() actor: Actor, @Param('member') key: string): Promise<Shown> {
    return this.show(await this.members.setArchived(actor, key, true));
  }

  @Operation('POST /members/:member/restore', {
    needs: 'members.manage',
    summary: 'Bring an archived member back',
    returns: member,
  })
  async restore(@Acting() actor: Actor, @Param('member') key: string): Promise<Shown> {
    return this.show(await this.members.setArchived(actor, key, false));
  }

  @Operation('GET /members/:member/devices', {
    needs: 'guests.view',
    summary: "List the devices on a member's pass",
    lists: device,
  })
  listDevices(@Acting() actor: Actor, @Param('member') key: string): Pager<MemberDevice> {
    return async (page) => pageOfList((await this.devices.of(actor, await this.members.get(actor, key))).devices, page);
  }

  @Operation('DELETE /members/:member/devices/:mac', { needs: 'guests.help', summary: "Free a member's device" })
  async freeDevice(@Acting() actor: Actor, @Param('member') key: string, @Param('mac') mac: string): Promise<void> {
    await this.devices.free(actor, await this.members.get(actor, key), mac);
  }

  private show(found: Member): Shown {
    return { ...found, status: memberStatus(found, this.clock.now()) };
  }
}
