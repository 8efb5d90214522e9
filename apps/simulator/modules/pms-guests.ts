import { unixSeconds } from '../gateway/clock.js';
import type { Gateway } from '../gateway/gateway.js';
import type { PmsGuest } from '../gateway/pms.js';
import type { Quirks } from '../gateway/quirks.js';
import { refuse } from '../gateway/refusal.js';
import { lists, numberedRows, type Arguments, type Fields, type Modules } from './module.js';

const DATE_FORMATS = { YYMMDD: 'yyMMdd', YYYYMMDD: 'yyyyMMdd', 'YYYY-MM-DD': 'yyyy-MM-dd' };
const SPARE_FIELDS = Object.fromEntries(Array.from({ length: 10 }, (_, index) => [`a${index}`, '']));

export const pmsGuestModules: Modules = {
  pms_guest_status(args, gateway) {
    if (gateway.quirks.release === '1.01') args.required('type');
    const guests = findGuests(args, gateway);
    return { count: guests.length, ...lists(guests.map((guest) => describeGuest(guest, gateway))) };
  },

  pms_room_status(args, gateway) {
    const type = args.oneOf('type', ['fcs', 'mf', 'hobic', 'prologic']) ?? refuse(1, 'type');
    const room = args.required('room_no');
    reachPms(gateway, type);
    const guests = gateway.pms.guests(room);
    const describe = ({ arrival, guestNo }: PmsGuest): Fields => ({
      room_no: room,
      date: unixSeconds(arrival),
      guest_no: guestNo,
      num_guest: guests.length,
    });
    return guests.length ? lists(guests.map(describe)) : { room_no: room, date: '', guest_no: '', num_guest: 0 };
  },

  pms_bill_retrieve(args, gateway) {
    const guest = namedGuest(args, gateway);
    guest.billRetrieved = true;
    const rows = guest.bill.map(({ description, amount, department, displayed, at }) => [
      ...[description, amount, department, guest.guestNo, guest.room, guest.folio, displayed ? 'Y' : 'N'],
      ...gateway.clock.local(at).toFormat('yyyyMMdd HHmm').split(' '),
    ]);
    return { balance: balanceOf(guest), ...numberedRows('bill_item', rows) };
  },

  pms_bill_checkout(args, gateway) {
    const balance = args.matching('balance', /^-?\d+$/) ?? refuse(1, 'balance');
    const guest = namedGuest(args, gateway);
    if (!guest.billRetrieved) refuse(98, 'the bill was not retrieved');
    if (Number(balance) !== balanceOf(guest)) refuse(98, 'the balance differs');
    gateway.pms.checkOut(guest);
    return {};
  },

  pms_message_get(args, gateway) {
    const wanted = args.text('message_id');
    const messages = namedGuest(args, gateway).messages.filter(({ id }) => wanted === undefined || id === wanted);
    const rows = messages.map(({ id, text }) => [id, text]);
    return { count: rows.length, ...numberedRows('message', rows) };
  },

  pms_message_refresh(args, gateway) {
    namedGuest(args, gateway);
    return {};
  },

  pms_message_delete(args, gateway) {
    const wanted = args.required('message_id');
    const guest = namedGuest(args, gateway);
    if (!guest.messages.some(({ id }) => id === wanted)) refuse(98, 'no such message');
    guest.messages = guest.messages.filter(({ id }) => id !== wanted);
    return {};
  },
};

export function reachPms({ pms, quirks }: Gateway, type?: string): void {
  if (pms.isDown) refuse(98, 'the PMS does not answer');
  if (type && type !== quirks.pmsType) refuse(98, `the PMS is of type ${quirks.pmsType}, not ${type}`);
}

function findGuests(args: Arguments, gateway: Gateway): PmsGuest[] {
  const { pms, quirks } = gateway;
  const [room, name, guestNo] = ['room_no', 'guest_name', 'guest_no'].map((field) => args.text(field));
  const isGalaxy = quirks.pmsType === 'galaxy';
  if (isGalaxy ? !room || !(name ?? guestNo) : !(room ?? name ?? guestNo)) refuse(1, 'room_no, guest_name or guest_no');
  reachPms(gateway, quirks.release === '1.01' ? args.text('type') : undefined);

  // The protocol's trap: beside a name, the room is ignored.
  if (name) {
    const isNamed = (stored: string): boolean => stored.toLowerCase() === name.toLowerCase();
    return pms.guests().filter((guest) => isNamed(guest.name) || isNamed(storedName(guest, quirks)));
  }
  return guestNo ? pms.guests().filter((guest) => guest.guestNo === guestNo) : pms.guests(room);
}

function namedGuest(args: Arguments, gateway: Gateway): PmsGuest {
  const guestNo = args.required('guest_no');
  const room = args.required('room_no');
  reachPms(gateway);
  return gateway.pms.guests(room).find((guest) => guest.guestNo === guestNo) ?? refuse(98, 'no such guest');
}

function balanceOf({ bill }: PmsGuest): number {
  return bill.reduce((sum, { amount }) => sum + amount, 0);
}

function storedName({ name, firstName, title }: PmsGuest, { pmsNameForm }: Quirks): string {
  if (pmsNameForm === 'SURNAME, First') return [name.toUpperCase(), firstName].filter(Boolean).join(', ');
  if (pmsNameForm === 'First Surname') return `${firstName} ${name}`.trim();
  return pmsNameForm === 'Title Surname' ? `${title} ${name}`.trim() : name;
}

function describeGuest(guest: PmsGuest, { clock, quirks }: Gateway): Fields {
  const format = quirks.pmsDateFormat;
  const date = (ms: number): string | number => {
    if (format === 'blank') return '';
    return format === 'unix' ? unixSeconds(ms) : clock.local(ms).toFormat(DATE_FORMATS[format]);
  };
  return {
    guest_status_id: guest.guestNo,
    guest_no: guest.guestNo,
    guest_name: storedName(guest, quirks),
    room_no: guest.room,
    date: date(guest.arrival),
    status: quirks.pmsGuestStatus,
    guest_vip_status: guest.vip ? 'Y' : 'N',
    guest_payment_type: guest.noPost ? 'NO POST' : 'ALLOW POS',
    guest_departure: date(guest.departure),
    guest_title: guest.title,
    guest_lang: guest.language,
    guest_group_no: guest.group,
    guest_first_name: guest.firstName,
    guest_arrival: date(guest.arrival),
    ...SPARE_FIELDS,
  };
}
