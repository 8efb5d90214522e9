import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { Clock, MINUTE, newId } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { Follower, thePms } from './follower.js';
import { areSharers, isSameGuest, type Occupant } from './occupant.js';
import { PmsLink, type Party } from './pms-link.js';
import type { PmsSettings } from './pms-settings.js';
import { roomKey } from './rooms.js';
import { StayBook } from './stay-book.js';
import { checkOutAt, holderOf, Stay, StayGuest, type Resident } from './stay.js';

interface Candidate {
  stay: Stay;
  guests: StayGuest[];
}

const holds = ({ guests }: Candidate, guest: Occupant): boolean => guests.some((known) => isSameGuest(known, guest));

/** Finds or starts the stay of a guest whom the PMS has just listed. */
@Injectable()
export class Arrivals {
  constructor(
    private readonly db: Database,
    private readonly link: PmsLink,
    private readonly book: StayBook,
    private readonly follower: Follower,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async receive(site: Site, party: Party): Promise<Resident> {
    const { guest, sharers } = party;
    const settings = await this.link.settings(site);
    // The room's last guests may have left, or this one may have moved, since the last round.
    for (const candidate of await this.candidates(this.db.read, site, guest)) {
      const { stay, guests } = candidate;
      const isHere = stay.room === guest.room;
      const isConfirmed = isHere && guests.every((known) => sharers.some((listed) => isSameGuest(known, listed)));
      if (stay.endedAt === null && !isConfirmed && (isHere || holds(candidate, guest))) {
        await this.follower.follow(site, stay);
      }
    }
    const stay = await this.db.write(async (tx) => {
      await tx.lock(`room:${site.id}:${guest.room}`);
      const { id } = (await this.choose(tx, site, party)) ?? (await this.start(tx, site, settings, party));
      return this.redate(tx, site, settings, await this.book.lock(tx, id), sharers);
    });
    return { site, stay, guest };
  }

  /** Oldest first. A stay that has ended counts until its planned end. The `|| ''` keeps the planner off the site's index. */
  private async candidates(reader: Reader, site: Site, { room, guestNo }: Occupant): Promise<Candidate[]> {
    const stays = await reader.select(
      Stay,
      sql`
      select * from stays where id in (
        select id from stays where room_key = ${roomKey(room)} and site_id = ${site.id}
        union select stay_id from stay_guests where guest_no in (${guestNo ? [guestNo] : []})
      ) and site_id || '' = ${site.id} and (ended_at is null or ends_at > ${this.clock.now()}) order by id`,
    );
    const candidates: Candidate[] = [];
    for (const stay of stays) candidates.push({ stay, guests: await this.book.guestsOf(stay, reader) });
    return candidates;
  }

  private async choose(tx: Transaction, site: Site, { guest }: Party): Promise<Stay | undefined> {
    const inRoom = (await this.candidates(tx, site, guest)).filter(({ stay }) => stay.room === guest.room);
    const open = inRoom.filter(({ stay }) => stay.endedAt === null);
    const own = open.find((candidate) => holds(candidate, guest));
    if (own) return own.stay;

    const shared = open.find(({ guests }) => guests.some((other) => areSharers(other, guest)));
    if (shared) {
      await this.addGuests(tx, shared.stay, [guest]);
      return shared.stay;
    }

    // A check-out was undone, or the gateway's copy of the guest list was empty for a while.
    const resumed = inRoom.findLast((candidate) => holds(candidate, guest))?.stay;
    if (resumed) {
      await tx.update(Stay, { id: resumed.id }, { endedAt: null });
      await this.audit.record(tx, thePms, { action: 'stay.resumed', siteId: site.id, subject: holderOf(resumed) });
    }
    return resumed;
  }

  private async start(tx: Transaction, site: Site, settings: PmsSettings, { guest, sharers }: Party): Promise<Stay> {
    const now = this.clock.now();
    const stay: Stay = {
      id: newId(),
      siteId: site.id,
      room: guest.room,
      roomKey: roomKey(guest.room),
      plan: null,
      planValue: 0,
      endsAt: checkOutAt(site, settings, sharers, now),
      lateUntil: null,
      createdAt: now,
      confirmedAt: now,
      checkAt: now + settings.followMinutes * MINUTE,
      endedAt: null,
    };
    await tx.insert(Stay, stay);
    await this.addGuests(tx, stay, sharers);
    await this.audit.record(tx, thePms, {
      action: 'stay.started',
      siteId: site.id,
      subject: holderOf(stay),
      personal: { guest: stay.room },
    });
    return stay;
  }

  private addGuests(tx: Transaction, stay: Stay, guests: Occupant[]): Promise<void> {
    return tx.insert(
      StayGuest,
      guests.map((guest) => ({ ...guest, id: newId(), stayId: stay.id })),
    );
  }

  private async redate(
    tx: Transaction,
    site: Site,
    settings: PmsSettings,
    stay: Stay,
    listed: Occupant[],
  ): Promise<Stay> {
    const guests = await this.book.updateGuests(tx, stay, listed);
    const now = this.clock.now();
    const endsAt = this.follower.endOf(site, settings, stay, guests);
    const lateUntil = now + settings.lateMinutes * MINUTE;
    const isLate = endsAt <= now && settings.lateMinutes > 0;
    return this.book.change(tx, thePms, stay, isLate ? { endsAt: lateUntil, lateUntil } : { endsAt });
  }
}
