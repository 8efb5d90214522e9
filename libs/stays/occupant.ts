import type { GatewayTime, PmsGuest } from '#libs/inngate';
import { DAY } from '#libs/runtime';
import { dayAt, type Day, type Site } from '#libs/sites';
import { isSlipFor, surnameMatches } from '#libs/surnames';

/** What tells one of a hotel's guests from another. */
export interface Booking {
  /** Empty if the PMS gives none. */
  guestNo: string;
  name: string;
  arrival: Day | null;
  departure: Day | null;
  payment: 'room' | 'no-post';
}

/** A guest whom the PMS lists as in house. */
export interface Occupant extends Booking {
  /** In the PMS's own spelling. */
  room: string;
  firstName?: string;
  title?: string;
  isVip: boolean;
  group?: string;
  language?: string;
}

const LANGUAGES: Record<string, string> = { EA: 'en', GE: 'de', SP: 'es' };

export function occupantOf(site: Site, guest: PmsGuest, room: string): Occupant {
  return {
    guestNo: guest.guestNo ?? '',
    name: guest.name ?? '',
    arrival: pmsDay(site, guest.arrival),
    departure: pmsDay(site, guest.departure),
    room: guest.roomNo ?? room,
    firstName: guest.firstName,
    title: guest.title,
    isVip: guest.vip === true,
    payment: guest.mayPost === false ? 'no-post' : 'room',
    group: guest.groupNo,
    language: LANGUAGES[guest.language?.toUpperCase() ?? ''] ?? guest.language?.toLowerCase(),
  };
}

export function pmsDay(site: Site, time: GatewayTime | undefined): Day | null {
  if (!time) return null;
  if (time.kind !== 'instant') return time.kind === 'date' ? time.date : time.dateTime.slice(0, 10);
  // Midnight UTC is how a bare date becomes Unix seconds. West of Greenwich it would read as the day before.
  return dayAt(time.at.getTime() % DAY === 0 ? { timeZone: 'UTC' } : site, time.at.getTime());
}

export function mayPost({ payment }: Booking): boolean {
  return payment === 'room';
}

/** Of a family with one surname, the one who may be charged. */
export function headOf<Guest extends Booking>(guests: Guest[]): Guest | undefined {
  return guests.find(mayPost) ?? guests[0];
}

/**
 * A PMS may give a guest number again, to the room's next guest or for the same guest's next visit. So a wholly other
 * name is another guest, and only a slip in it can be corrected.
 */
export function isSameGuest(known: Booking, listed: Occupant): boolean {
  const arrivalsAgree = known.arrival === null || listed.arrival === null || known.arrival === listed.arrival;
  if (known.guestNo !== listed.guestNo || !arrivalsAgree) return false;
  if (known.name === listed.name) return true;
  const hasSameDays = known.arrival !== null && known.departure !== null && known.departure === listed.departure;
  if (known.guestNo === '') return hasSameDays && isSlipFor(known.name, listed);
  return surnameMatches(known.name, listed) || isSlipFor(known.name, listed);
}

/** Sharers may have one guest number, or none, and names that are much alike. */
export function listingOf(known: Booking, listed: Occupant[]): Occupant | undefined {
  const alike = listed.filter((each) => isSameGuest(known, each));
  return alike.find(({ name }) => name === known.name) ?? alike[0];
}

/** What a PMS may change of a guest during a stay. */
export function changeableOf({ name, departure, payment }: Booking): Partial<Booking> {
  return { name, departure, payment };
}

/** Two guests listed in one room share it, unless one arrives as the other leaves. */
export function areSharers(a: Booking, b: Booking): boolean {
  const precedes = ({ arrival, departure }: Booking, next: Booking): boolean =>
    arrival !== null &&
    departure !== null &&
    next.arrival !== null &&
    arrival < next.arrival &&
    departure <= next.arrival;
  return !precedes(a, b) && !precedes(b, a);
}
