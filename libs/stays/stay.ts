import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import { addDays, dayAt, instantAt, type Day, type Site } from '#libs/sites';
import type { Booking, Occupant } from './occupant.js';
import type { PmsSettings } from './pms-settings.js';

/** The guests of one room, from their first sign-in to their check-out. It follows them to another room. */
@Table('stays')
export class Stay {
  @Key() id!: string;
  @Text() siteId!: string;
  /** In the PMS's spelling. Personal, like `roomKey`; both are empty once erased. */
  @Text() room!: string;
  @Text() roomKey!: string;
  /** Null until a guest has chosen. */
  @Json() plan!: PlanTerms | null;
  /** The plan's price when it was bought or given, in minor units. An upgrade costs the difference. */
  @Whole() planValue!: number;
  /** When its pass ends. */
  @Whole() endsAt!: Instant;
  /** The end of what a sign-in after check-out time gave. */
  @Whole() lateUntil!: Instant | null;
  @Whole() createdAt!: Instant;
  /** When the PMS last listed one of its guests. */
  @Whole() confirmedAt!: Instant;
  @Whole() checkAt!: Instant;
  /** When Foyer learned of the check-out. */
  @Whole() endedAt!: Instant | null;
}

/** Personal, all of it. */
@Table('stay_guests')
export class StayGuest implements Booking {
  @Key() id!: string;
  @Text() stayId!: string;
  @Text() guestNo!: string;
  @Text() name!: string;
  @Text() arrival!: Day | null;
  @Text() departure!: Day | null;
  @Text() payment!: Booking['payment'];
}

/** One guest, whom the PMS has just listed, and their stay. */
export interface Resident {
  site: Site;
  stay: Stay;
  guest: Occupant;
}

const HOLDER = 'stay:';

/** A stay without a departure date keeps this far ahead of the PMS's last word, so that an outage cuts nobody off. */
const OPEN_ENDED_DAYS = 3;

export function holderOf({ id }: Pick<Stay, 'id'>): string {
  return HOLDER + id;
}

export function stayIdOf(holder: string): string | undefined {
  return holder.startsWith(HOLDER) ? holder.slice(HOLDER.length) : undefined;
}

/** Check-out time on the day that the last of the guests leaves. */
export function checkOutAt(site: Site, settings: PmsSettings, guests: Booking[], now: Instant): Instant {
  const days = guests.map(({ departure }) => departure).filter((day) => day !== null);
  return instantAt(site, days.sort().at(-1) ?? addDays(dayAt(site, now), OPEN_ENDED_DAYS), settings.checkOutTime);
}
