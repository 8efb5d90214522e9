import { Get, Param, Post } from '@nestjs/common';
import { bytesLeft, isLive, placesTaken, Sessions, Slots } from '#libs/access';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { PassCare, Tries } from '#libs/help-desk';
import { Clock } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { Acting, AdminController, CurrentSite, Needs, page, Paging, redirect, type Reply } from '../shell/index.js';
import { holderPath } from './record-paths.js';

const locationName = ({ locations }: Site, at: number | null): string | undefined =>
  locations.find(({ index }) => index === at)?.name;

@AdminController('sessions')
export class SessionPages {
  constructor(
    private readonly sessions: Sessions,
    private readonly slots: Slots,
    private readonly care: PassCare,
    private readonly tries: Tries,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Needs('guests.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.sessions.list(actor, { site: site?.slug }, paging);
    const sessions = items.map(async (session) => {
      const at = await this.sites.byId(session.siteId);
      return { ...session, siteName: at.name, location: locationName(at, session.locationIndex) };
    });
    return page('admin/sessions/list', { title: 'Online now', sessions: await Promise.all(sessions), next });
  }

  @Get(':session')
  @Needs('guests.view')
  async show(@Acting() actor: Actor, @Param('session') id: string): Promise<Reply> {
    const session = await this.sessions.get(actor, id);
    const site = await this.sites.byId(session.siteId);
    const pass = await this.care.get(actor, session.passId);
    const slots = await this.slots.of(pass.id);
    return page('admin/sessions/session', {
      title: session.mac,
      session,
      site,
      pass,
      location: locationName(site, session.locationIndex),
      holderPath: holderPath(pass.holder),
      isLive: isLive(pass, this.clock.now()),
      bytesLeft: bytesLeft(pass),
      places: placesTaken(slots).size,
      hasPlace: slots.some((slot) => slot.id === session.slotId),
      tries: await this.tries.ofDevice(actor, session.mac),
    });
  }

  @Post(':session/disconnect')
  @Needs('guests.help')
  async disconnect(@Acting() actor: Actor, @Param('session') id: string): Promise<Reply> {
    await this.sessions.disconnect(actor, id);
    return redirect('/admin/sessions', 'The device is disconnected. Its guest can sign in again.');
  }
}
