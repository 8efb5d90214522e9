import { Injectable } from '@nestjs/common';
import { Gateways } from '#libs/gateways';
import { isRefusal, ResultCode } from '#libs/inngate';
import { Preferences } from '#libs/preferences';
import type { Site } from '#libs/sites';
import { latinSpellings, surnameMatches } from '#libs/surnames';
import { areSharers, headOf, isSameGuest, occupantOf, type Booking, type Occupant } from './occupant.js';
import { pmsSettings, type PmsSettings } from './pms-settings.js';
import { roomSpellings } from './rooms.js';

const MAX_SURNAME_LENGTH = 100;

/** A guest, and everyone whom the PMS lists as sharing the room, that guest included. */
export interface Party {
  guest: Occupant;
  sharers: Occupant[];
}

/** A PMS may object to a spelling rather than find no one, and the next spelling still deserves its try. */
function nobodyIfMisspelt(error: unknown): Occupant[] {
  if (!isRefusal(error, ResultCode.BadValue)) throw error;
  return [];
}

/** Asks a site's PMS who is in house. Each method throws the client's errors: no answer is never "nobody". */
@Injectable()
export class PmsLink {
  constructor(
    private readonly gateways: Gateways,
    private readonly preferences: Preferences,
  ) {}

  settings(site: Site): Promise<PmsSettings> {
    return this.preferences.get(pmsSettings, site.id);
  }

  /** An empty room and a wrong name cost the same calls, and give the same answer. */
  async recognise(site: Site, room: string, surname: string): Promise<Party | undefined> {
    if (surname.length > MAX_SURNAME_LENGTH || latinSpellings(surname).length === 0) return undefined;
    const names = (await this.settings(site)).type === 'galaxy' ? latinSpellings(surname) : [undefined];
    return this.search(site, room, names, (guest) => surnameMatches(surname, guest));
  }

  /** For staff, who need give no name. Galaxy cannot be asked so. */
  anyoneIn(site: Site, room: string): Promise<Party | undefined> {
    return this.search(site, room, [undefined], () => true);
  }

  /** Those of a stay's guests who are still in its room; failing that, those who have moved together to another. */
  async locate(site: Site, room: string, known: Booking[]): Promise<Occupant[]> {
    const { type } = await this.settings(site);
    const isKnown = (listed: Occupant): boolean => known.some((guest) => isSameGuest(guest, listed));
    const inRoom = type === 'galaxy' ? [] : (await this.listed(site, room)).filter(isKnown);
    if (inRoom.length > 0) return inRoom;

    const { pms } = this.gateways.at(site);
    const found: Occupant[] = [];
    for (const { guestNo, name } of known) {
      if (guestNo === '' && type !== 'galaxy') continue;
      const answer = guestNo
        ? await pms.findGuest({ guestNo, roomNo: type === 'galaxy' ? room : undefined, type })
        : await pms.guestStatus({ guestName: name, roomNo: room, type });
      found.push(...answer.map((guest) => occupantOf(site, guest, room)).filter(isKnown));
    }
    const home = found.some((guest) => guest.room === room) ? room : found[0]?.room;
    return found.filter((guest) => guest.room === home);
  }

  private async search(
    site: Site,
    typedRoom: string,
    names: (string | undefined)[],
    isWanted: (guest: Occupant) => boolean,
  ): Promise<Party | undefined> {
    for (const room of roomSpellings(typedRoom, (await this.settings(site)).roomFormat)) {
      for (const name of names) {
        const everyone = await this.listed(site, room, name).catch(nobodyIfMisspelt);
        const guest = headOf(everyone.filter(isWanted));
        if (guest) return { guest, sharers: everyone.filter((other) => areSharers(guest, other)) };
      }
    }
    return undefined;
  }

  private async listed(site: Site, roomNo: string, guestName?: string): Promise<Occupant[]> {
    const { type } = await this.settings(site);
    const guests = await this.gateways.at(site).pms.guestStatus({ roomNo, guestName, type });
    return guests.map((guest) => occupantOf(site, guest, roomNo));
  }
}
