import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { field } from '#libs/problems';
import { RoomCharges } from '#libs/room-charges';
import { Sites, type Site } from '#libs/sites';
import { Stays } from '#libs/stays';
import {
  Acting,
  AdminController,
  CurrentSite,
  Filter,
  Needs,
  page,
  Paging,
  redirect,
  type Reply,
} from '../shell/index.js';
import { withSites } from './with-sites.js';

const filter = z.object({ room: field.line(30).optional() });
const CHARGES_SHOWN = 100;

@AdminController('stays')
export class StayPages {
  constructor(
    private readonly stays: Stays,
    private readonly charges: RoomCharges,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('guests.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(filter) { room }: z.output<typeof filter>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const stays = await this.stays.list(actor, { site: site?.slug, room }, paging);
    return page('admin/stays/list', { title: 'Stays', room, stays: await withSites(this.sites, stays) });
  }

  @Get(':stay')
  @Needs('guests.view')
  async show(@Acting() actor: Actor, @Param('stay') id: string): Promise<Reply> {
    const stay = await this.stays.get(actor, id);
    const charges = await this.charges.list(actor, { stay: id }, { limit: CHARGES_SHOWN });
    return page('admin/stays/stay', {
      title: stay.room ? `Room ${stay.room}` : 'Erased stay',
      stay,
      hotel: await this.sites.byId(stay.siteId),
      charges: await withSites(this.sites, charges),
    });
  }

  @Post(':stay/refresh')
  @Needs('guests.help')
  async refresh(@Acting() actor: Actor, @Param('stay') id: string): Promise<Reply> {
    const stay = await this.stays.refresh(actor, id);
    return redirect(
      `/admin/stays/${stay.id}`,
      stay.endedAt ? 'The guests have checked out.' : 'The stay is up to date.',
    );
  }
}
