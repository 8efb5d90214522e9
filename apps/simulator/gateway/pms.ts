import type { Clock } from './clock.js';

const DAY_MS = 86_400_000;

/** An instant (a date, or epoch ms), or a day as `YYYY-MM-DD`, which means noon in the gateway's zone. */
export type PmsDate = Date | number | string;

export interface BillItem {
  description: string;
  /** In the PMS's unit, such as cents. */
  amount: number;
  department: string;
  displayed: boolean;
  at: number;
}

export interface PmsGuest {
  guestNo: string;
  room: string;
  /** The surname, as the PMS stores it. */
  name: string;
  firstName: string;
  title: string;
  vip: boolean;
  noPost: boolean;
  /** The PMS's own code: `EA`, `FR`, `GE`, `IT`, `JA`, `SP`. */
  language: string;
  group: string;
  folio: string;
  /** Epoch ms, like `departure`. */
  arrival: number;
  departure: number;
  messages: { id: string; text: string }[];
  bill: BillItem[];
  billRetrieved: boolean;
}

export interface NewGuest extends Partial<Omit<PmsGuest, 'arrival' | 'departure'>> {
  room: string;
  name: string;
  arrival?: PmsDate;
  departure?: PmsDate;
}

export interface Posting {
  id: number;
  /** Epoch ms by the gateway's clock. */
  at: number;
  room: string;
  guestNo: string;
  amount: number;
  description: string;
  mac: string;
  usageSeconds: number;
}

/** A guest, or a room number for everyone in the room. */
export type Party = PmsGuest | string;

/** The hotel's property management system, as its front desk would work it. */
export class Pms {
  /** Every charge that reached a room, oldest first. */
  readonly postings: Posting[] = [];
  /** Double-posting protection, by `bill_mode` and identifier, in epoch ms. */
  readonly protections = new Map<string, { start: number; end: number }>();
  isDown = false;
  private readonly inHouse = new Set<PmsGuest>();
  private lastNumber = 1000;

  constructor(private readonly clock: Clock) {}

  /** The stay is two nights unless told otherwise. */
  checkIn({ arrival, departure, ...details }: NewGuest): PmsGuest {
    const number = ++this.lastNumber;
    const guest: PmsGuest = {
      ...details,
      guestNo: details.guestNo ?? String(number),
      firstName: details.firstName ?? '',
      title: details.title ?? '',
      vip: details.vip ?? false,
      noPost: details.noPost ?? false,
      language: details.language ?? 'EA',
      group: details.group ?? '',
      folio: details.folio ?? `7${number}`,
      arrival: this.instant(arrival ?? this.clock.steady()),
      departure: this.instant(departure ?? this.clock.steady() + 2 * DAY_MS),
      messages: details.messages ?? [],
      bill: details.bill ?? [],
      billRetrieved: false,
    };
    this.inHouse.add(guest);
    return guest;
  }

  checkOut(party: Party): void {
    for (const guest of this.members(party)) this.inHouse.delete(guest);
  }

  move(party: Party, room: string): void {
    for (const guest of this.members(party)) guest.room = room;
  }

  extend(party: Party, departure: PmsDate): void {
    for (const guest of this.members(party)) guest.departure = this.instant(departure);
  }

  /** Gives the message's id. */
  addMessage(party: Party, text: string): string {
    const id = String(++this.lastNumber);
    for (const guest of this.members(party)) guest.messages.push({ id, text });
    return id;
  }

  /** An item for a room goes on its first guest's bill. */
  addBillItem(party: Party, item: Pick<BillItem, 'description' | 'amount'> & Partial<BillItem>): void {
    this.members(party)[0]?.bill.push({ department: '1', displayed: true, at: this.clock.now(), ...item });
  }

  post(guest: PmsGuest, charge: Pick<Posting, 'amount' | 'description'> & Partial<Posting>): void {
    const { room, guestNo } = guest;
    const id = this.postings.length + 1;
    this.postings.push({ id, at: this.clock.now(), room, guestNo, mac: '', usageSeconds: 0, ...charge });
    this.addBillItem(guest, { description: charge.description || 'Internet', amount: charge.amount, department: '40' });
  }

  guests(room?: string): PmsGuest[] {
    return [...this.inHouse].filter((guest) => room === undefined || guest.room === room);
  }

  /** Cuts the link to the gateway. The billing log is the gateway's own, and stays readable. */
  down(isDown = true): void {
    this.isDown = isDown;
  }

  up(): void {
    this.isDown = false;
  }

  private members(party: Party): PmsGuest[] {
    const guests = typeof party === 'string' ? this.guests(party) : [party];
    if (guests.length === 0) throw new RangeError(`Nobody is checked in to room ${JSON.stringify(party)}.`);
    return guests;
  }

  private instant(date: PmsDate): number {
    if (typeof date !== 'string') return Number(date);
    const instant = this.clock.read(/^\d{4}-\d\d-\d\d$/.test(date) ? `${date} 12:00:00` : date);
    if (instant === undefined) throw new RangeError(`"${date}" is not a date. Write it as YYYY-MM-DD.`);
    return instant;
  }
}
