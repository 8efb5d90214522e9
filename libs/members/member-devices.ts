import { Injectable } from '@nestjs/common';
import { isLive, Passes, Sessions, Slots, type Pass } from '#libs/access';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { parseMac, type MacAddress } from '#libs/inngate';
import { found } from '#libs/problems';
import { Clock, type Instant } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { memberHolder, type Member } from './member.js';

export interface MemberDevice {
  mac: MacAddress;
  /** A site's slug. */
  site: string;
  online: boolean;
  admittedAt: Instant | null;
}

/** The devices on a member's live pass. Staff see and free those at their own sites. */
@Injectable()
export class MemberDevices {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly sessions: Sessions,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  async of(actor: Actor, member: Member): Promise<{ pass?: Pass; devices: MemberDevice[] }> {
    actor.require('guests.view');
    const pass = await this.passes.latestOf(memberHolder(member));
    if (!pass || !isLive(pass, this.clock.now())) return { devices: [] };
    const held = (await this.slots.of(pass.id)).filter(({ siteId }) => actor.holdsAll([siteId]));
    const devices = held.map(async (slot) => ({
      mac: slot.mac,
      site: (await this.sites.byId(slot.siteId)).slug,
      online: await this.sessions.isOnline(slot),
      admittedAt: slot.admittedAt,
    }));
    return { pass, devices: await Promise.all(devices) };
  }

  async free(actor: Actor, member: Member, typedMac: string): Promise<void> {
    actor.require('guests.help');
    const { pass, devices } = await this.of(actor, member);
    const { mac } = found(
      devices.find((device) => device.mac === parseMac(typedMac)),
      'device',
    );
    await this.db.write((tx) => this.passes.freeDevice(tx, actor, found(pass, 'pass'), mac, 'staff'));
  }
}
