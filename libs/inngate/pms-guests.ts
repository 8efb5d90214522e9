import { type GatewayTime, readTime } from './gateway-time.js';
import { promised, type Reply } from './reply.js';
import { entriesOf } from './tables.js';
import { readFlag, readNumber } from './values.js';

export interface PmsGuest {
  statusId: string | undefined;
  guestNo: string | undefined;
  roomNo: string | undefined;
  /** In the PMS's own form, which may include a first name or a title. */
  name: string | undefined;
  firstName: string | undefined;
  title: string | undefined;
  /** Its values are undocumented. */
  status: string | undefined;
  vip: boolean | undefined;
  paymentType: string | undefined;
  /** False for `NO POST`, true for `ALLOW POS`, and otherwise unknown. */
  mayPost: boolean | undefined;
  /** The PMS's code: `EA` English, `FR`, `GE` German, `IT`, `JA`, `SP` Spanish. */
  language: string | undefined;
  groupNo: string | undefined;
  checkIn: GatewayTime | undefined;
  arrival: GatewayTime | undefined;
  departure: GatewayTime | undefined;
  /** The PMS's free fields `a0` to `a9`. */
  custom: (string | undefined)[];
}

export interface PmsRoom {
  roomNo: string | undefined;
  date: GatewayTime | undefined;
  guestNo: string | undefined;
  guestCount: number | undefined;
  others: Record<string, string | undefined>;
}

export function readGuests(reply: Reply): PmsGuest[] {
  // A reply with neither a count nor a guest proves no empty room, and must end nobody's stay.
  const count = reply.number('count') ?? (reply.list('room_no').length || undefined);
  return entriesOf(reply, promised(count)).map((field) => ({
    statusId: field('guest_status_id'),
    guestNo: field('guest_no'),
    roomNo: field('room_no'),
    name: field('guest_name'),
    firstName: field('guest_first_name'),
    title: field('guest_title'),
    status: field('status'),
    vip: readFlag(field('guest_vip_status')),
    paymentType: field('guest_payment_type'),
    mayPost: readMayPost(field('guest_payment_type')),
    language: field('guest_lang'),
    groupNo: field('guest_group_no'),
    checkIn: readTime(field('date')),
    arrival: readTime(field('guest_arrival')),
    departure: readTime(field('guest_departure')),
    custom: Array.from({ length: 10 }, (_, index) => field(`a${index}`)),
  }));
}

export function readRooms(reply: Reply): PmsRoom[] {
  const otherKeys = Object.keys(reply.others(['count', 'room_no', 'date', 'guest_no', 'num_guest']));
  return entriesOf(reply, reply.list('room_no').length).map((field) => ({
    roomNo: field('room_no'),
    date: readTime(field('date')),
    guestNo: field('guest_no'),
    guestCount: readNumber(field('num_guest')),
    others: Object.fromEntries(otherKeys.map((key) => [key, field(key)])),
  }));
}

function readMayPost(paymentType = ''): boolean | undefined {
  if (/^NO.?POST/i.test(paymentType)) return false;
  return /^ALLOW.?POS/i.test(paymentType) ? true : undefined;
}
