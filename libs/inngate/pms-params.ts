import { type Arguments, atLeastOne, choice, listItem, macAddress, required, sessionId, whole } from './arguments.js';
import { InvalidArgument } from './errors.js';
import type { GatewayClock } from './gateway-clock.js';

/** The make of PMS: `mf` is Micros Fidelio. */
export type PmsType = 'fcs' | 'mf' | 'galaxy' | 'hobic' | 'prologic';
export type BillMode = 'guest_no' | 'guest_name' | 'client_mac' | 'ppli' | 'vlan';

export interface GuestKey {
  guestNo: string;
  roomNo: string;
}

export interface GuestQuery extends Partial<GuestKey> {
  guestName?: string;
  /** Needed by release 1.01. */
  type?: PmsType;
}

/** Whom a posting is for. `billMode` says which of these counts; `sid` may stand for `mac`. */
export interface Payer {
  guestNo?: string;
  guestName?: string;
  mac?: string;
  sid?: string;
  ppli?: string;
  vlan?: string;
}

export interface Posting extends Payer {
  roomNo: string;
  /** In the PMS's own unit, such as cents. */
  amountMinorUnits: number;
  type?: 'fcs' | 'mf' | 'galaxy';
  /** The gateway drops commas from it. */
  description?: string;
  time?: Date;
  salesOutlet?: string;
  /** Galaxy needs it, and `guestNo`. */
  folioId?: string;
  /** Suppresses any further posting for the same payer, an honest one too. Needs `mac` or `sid`. */
  protection?: { billMode: BillMode; durationSeconds: number };
}

export interface BillingLogQuery {
  /** An instant, or the gateway's wall clock in any form that GNU `date` reads. */
  start?: Date | string;
  end?: Date | string;
  roomNo?: string;
  sort?: 'date' | 'room_no';
  order?: 'asc' | 'desc';
  count?: number;
  /** From 1. */
  page?: number;
  /** Needed by release 1.01. */
  type?: PmsType;
}

const PMS_TYPES = ['fcs', 'mf', 'galaxy', 'hobic', 'prologic'];
const BILL_MODES = ['guest_no', 'guest_name', 'client_mac', 'ppli', 'vlan'];

export function guestKeyArguments({ guestNo, roomNo }: GuestKey): Arguments {
  return {
    guest_no: listItem('guestNo', required('guestNo', guestNo)),
    room_no: listItem('roomNo', required('roomNo', roomNo)),
  };
}

export function guestQueryArguments({ roomNo, guestName, guestNo, type }: GuestQuery): Arguments {
  atLeastOne({ roomNo, guestName, guestNo });
  if (type === 'galaxy') {
    required('roomNo', roomNo);
    atLeastOne({ guestName, guestNo });
  }
  return {
    room_no: listItem('roomNo', roomNo),
    guest_name: listItem('guestName', guestName),
    guest_no: listItem('guestNo', guestNo),
    type: choice('type', type, PMS_TYPES),
  };
}

export function payerArguments(payer: Payer, billMode: BillMode | undefined): Arguments {
  const args = {
    bill_mode: choice('billMode', billMode, BILL_MODES),
    guest_no: listItem('guestNo', payer.guestNo),
    guest_name: listItem('guestName', payer.guestName),
    client_mac: macAddress(payer.mac),
    sid: sessionId(payer.sid),
    ppli: payer.ppli,
    vlan: payer.vlan,
  };
  if (billMode && !args[billMode] && !(billMode === 'client_mac' && args.sid)) {
    throw new InvalidArgument('billMode', `is ${billMode}, which was not given`);
  }
  return args;
}

export function postingArguments(posting: Posting, clock: GatewayClock): Arguments {
  const { type, protection, roomNo } = posting;
  if (type === 'galaxy') for (const name of ['guestNo', 'folioId'] as const) required(name, posting[name]);
  if (protection) atLeastOne({ mac: posting.mac, sid: posting.sid });
  if (required('roomNo', roomNo).includes(',')) {
    throw new InvalidArgument('roomNo', 'must not hold a comma: the gateway would drop it and charge another room');
  }
  return {
    room_no: listItem('roomNo', roomNo),
    amount: whole('amountMinorUnits', required('amountMinorUnits', posting.amountMinorUnits)),
    type: choice('type', type, ['fcs', 'mf', 'galaxy']),
    label: type === 'fcs' ? 'T' : undefined,
    desc: posting.description,
    time: clock.write('time', posting.time),
    sales_outlet: posting.salesOutlet,
    folioid: posting.folioId,
    duration: protection && whole('durationSeconds', required('durationSeconds', protection.durationSeconds), 1),
    ...payerArguments(posting, protection && required('billMode', protection.billMode)),
  };
}

export function billingLogArguments(query: BillingLogQuery, clock: GatewayClock): Arguments {
  // `@seconds` is the one form of GNU `date` that needs no knowledge of the gateway's time zone.
  const time = (name: string, value: Date | string | undefined): string | undefined =>
    value instanceof Date ? `@${clock.write(name, value)}` : value;
  return {
    start_time: time('start', query.start),
    end_time: time('end', query.end),
    room_no: listItem('roomNo', query.roomNo),
    sort: choice('sort', query.sort, ['date', 'room_no']),
    order: choice('order', query.order, ['asc', 'desc']),
    count: whole('count', query.count, 1),
    page: whole('page', query.page, 1),
    type: choice('type', query.type, PMS_TYPES),
  };
}
