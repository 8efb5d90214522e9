import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { Clock } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { changeableOf, isSameGuest, listingOf, type Occupant } from './occupant.js';
import { PmsLink } from './pms-link.js';
import type { PmsSettings } from './pms-settings.js';
import { StayBook } from './stay-book.js';
import { checkOutAt, StayGuest, type Stay } from './stay.js';

export const thePms = Actor.system('pms');

/** Brings one stay up to date with the PMS: check-out, a new departure date, a move, a corrected name. */
@Injectable()
export class Follower {
  constructor(
    private readonly db: Database,
    private readonly link: PmsLink,
    private readonly book: StayBook,
    private readonly clock: Clock,
  ) {}

  /** Gives the guests who are still in house. It writes only if something has changed, and nothing if the PMS fails. */
  async follow(site: Site, stay: Stay): Promise<{ stay: Stay; guests: Occupant[] }> {
    const settings = await this.link.settings(site);
    const known = await this.book.guestsOf(stay);
    const guests = await this.link.locate(site, stay.room, known);
    const isListed = (guest: StayGuest): boolean => {
      const listed = listingOf(guest, guests);
      return listed !== undefined && isDeepStrictEqual(changeableOf(listed), changeableOf(guest));
    };
    const isCurrent =
      known.every(isListed) && guests[0]?.room === stay.room && this.endOf(site, settings, stay, known) === stay.endsAt;
    if (isCurrent) return { stay, guests };
    return { stay: await this.db.write((tx) => this.record(tx, site, settings, stay.id, known, guests)), guests };
  }

  endOf(site: Site, settings: PmsSettings, { lateUntil }: Pick<Stay, 'lateUntil'>, guests: StayGuest[]): number {
    return Math.max(checkOutAt(site, settings, guests, this.clock.now()), lateUntil ?? 0);
  }

  private async record(
    tx: Transaction,
    site: Site,
    settings: PmsSettings,
    stayId: string,
    asked: StayGuest[],
    listed: Occupant[],
  ): Promise<Stay> {
    const stay = await this.book.lock(tx, stayId);
    if (stay.endedAt !== null) return stay;
    if (!listed[0]) {
      // Its guests are kept, so that a check-out made by mistake loses them nothing.
      await this.book.end(tx, thePms, stay);
      return { ...stay, endedAt: this.clock.now() };
    }
    for (const guest of asked) {
      if (!listed.some((each) => isSameGuest(guest, each))) await tx.delete(StayGuest, { id: guest.id });
    }
    const endsAt = this.endOf(site, settings, stay, await this.book.updateGuests(tx, stay, listed));
    return this.book.change(tx, thePms, stay, { room: listed[0].room, endsAt });
  }
}
