import type { GatewayClock } from './gateway-clock.js';
import { type GatewayTime, readTime } from './gateway-time.js';
import { type MacAddress, parseMac } from './mac-address.js';
import { promised, type Reply } from './reply.js';
import { fitRow } from './tables.js';
import { readFlag, readNumber } from './values.js';

/** The time during which further postings for a payer are suppressed. */
export interface ProtectedPeriod {
  start: Date | undefined;
  end: Date | undefined;
  remainingSeconds: number;
}

export interface BillingRecord {
  billingId: string | undefined;
  date: GatewayTime | undefined;
  guestNo: string | undefined;
  roomNo: string | undefined;
  originalRoomNo: string | undefined;
  usageSeconds: number | undefined;
  start: GatewayTime | undefined;
  chargeStart: GatewayTime | undefined;
  amountMinorUnits: number | undefined;
  status: string | undefined;
  mac: MacAddress | undefined;
  description: string | undefined;
}

export interface BillItem {
  description: string | undefined;
  amountMinorUnits: number | undefined;
  department: string | undefined;
  reservation: string | undefined;
  roomNo: string | undefined;
  folioId: string | undefined;
  display: boolean | undefined;
  date: GatewayTime | undefined;
}

export interface Bill {
  balanceMinorUnits: number;
  items: BillItem[];
}

export function readProtectedPeriod(reply: Reply, clock: GatewayClock): ProtectedPeriod | undefined {
  const remainingSeconds = reply.number('balance') ?? 0;
  if (remainingSeconds <= 0) return undefined;
  return {
    start: clock.readInstant(reply.text('start_timestamp')),
    end: clock.readInstant(reply.text('end_timestamp')),
    remainingSeconds,
  };
}

export function readBillingLog(reply: Reply, clock: GatewayClock): BillingRecord[] {
  return reply.rows('record').map((row) => {
    const [billingId, date, guestNo, roomNo, originalRoomNo, usage, ...rest] = fitRow(row, 12, 11);
    const [start, chargeStart, amount, status, mac, description] = rest;
    return {
      billingId,
      date: clock.read(date),
      guestNo,
      roomNo,
      originalRoomNo,
      usageSeconds: readNumber(usage),
      start: clock.read(start),
      chargeStart: clock.read(chargeStart),
      amountMinorUnits: readNumber(amount),
      status,
      mac: parseMac(mac ?? ''),
      description,
    };
  });
}

export function readBill(reply: Reply): Bill {
  const items = reply.rows('bill_item').map((row) => {
    const [description, amount, department, reservation, roomNo, folioId, display, date, time] = fitRow(row, 9, 0);
    return {
      description,
      amountMinorUnits: readNumber(amount),
      department,
      reservation,
      roomNo,
      folioId,
      display: readFlag(display),
      date: readTime(`${date} ${time}`) ?? readTime(date),
    };
  });
  return { balanceMinorUnits: promised(reply.number('balance')), items };
}
