import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '#libs/runtime';
import { Visitor } from '../support/visitor.js';
import { DEVICES, type Chain } from './chain.js';
import type { Hotel, Party, Receipt, Seat } from './diary.js';
import type { Dice } from './dice.js';

const PATIENCE_MS = 5 * MINUTE;

type Sold = Receipt & { vouchers: { id: string; code: string }[] };

/** One thing that guests or staff set out to do, with the retries that they would make. */
export class Errand {
  private readonly hotel: Hotel;
  private calls = 0;

  constructor(
    private readonly chain: Chain,
    private readonly dice: Dice,
    private readonly number: number,
    private readonly letsPassesExpire: boolean,
  ) {
    this.hotel = dice.pick(chain.hotels);
  }

  run(): Promise<unknown> {
    const kinds = [
      () => this.useStock(),
      () => this.useStock(),
      () => this.buy({ tender: 'cash' }),
      () => this.buy({ tender: 'room', room: this.checkIn() }),
      () => this.signInByRoom(),
      () => this.signInAsMember(),
      () => this.comeBack(),
    ];
    return this.dice.pick(kinds)();
  }

  /** A voucher of the whole chain, raced for at several hotels. Once it is revoked, a device may move on to another. */
  private async useStock() {
    const party = this.fromStock(this.letsPassesExpire && this.dice.oneIn(3) ? 'minute' : 'day');
    if (!party) return;
    const race = this.race(party, this.chain.hotels);
    if (!this.dice.oneIn(3)) return race;
    await this.duringOrAfter(race);
    party.isEnded = (await this.post(`/vouchers/${party.voucherId}/revoke`, { reason: 'Lost' })) !== undefined;
    await race;

    const seat = party.seats.find(({ welcomedAt }) => welcomedAt !== undefined);
    const next = seat && party.isEnded && this.fromStock('day');
    if (!next) return;
    const { hotel, device } = seat;
    seat.hasMovedOn = true;
    await this.logIn(next, this.seat(next, { hotel, device, loginsBefore: device.client.logins }));
  }

  private async buy(payment: object) {
    const order = { site: this.hotel.slug, plan: 'day', note: `errand ${this.number}`, ...payment };
    const sale = await this.post<Sold>('/sales', order);
    if (!sale) return;
    this.keep('sales', sale);
    const party = this.partyOf(sale.vouchers[0]!);
    const race = this.race(party, [this.hotel]);
    if (!this.dice.oneIn(3)) return race;
    await this.duringOrAfter(race);
    const refund = await this.post<Receipt>(`/sales/${sale.id}/refund`, { reason: 'Unwanted' });
    if (refund) this.keep('refunds', refund);
    party.isEnded = refund !== undefined;
    await race;
  }

  private signInByRoom() {
    const fields = { room: this.checkIn(), surname: 'Sample', plan: 'day' };
    return this.race(this.chain.diary.addParty({ name: `room ${fields.room}`, method: 'room', fields }), [this.hotel]);
  }

  private signInAsMember() {
    const party = this.dice.pick(this.chain.members);
    const isCrowded = party.seats.length > DEVICES;
    return isCrowded ? this.logIn(party, this.dice.pick(party.seats)) : this.race(party, this.chain.hotels);
  }

  /** A device that a reboot has thrown off, or whose guest had given up. */
  private async comeBack() {
    const party = this.dice.pick(this.chain.diary.parties);
    const seat = party.seats.find(({ device, hasMovedOn }) => !device.online && !hasMovedOn);
    if (seat && !party.isEnded) await this.logIn(party, seat);
  }

  private async race(party: Party, hotels: Hotel[]) {
    const seats = Array.from({ length: this.dice.between(1, DEVICES + 2) }, () => {
      const hotel = this.dice.pick(hotels);
      return this.seat(party, { hotel, device: hotel.gateway.connect() });
    });
    const doubleTap = this.dice.oneIn(4) ? seats.slice(0, 1) : [];
    await Promise.all([...seats, ...doubleTap].map((seat) => this.logIn(party, seat)));
  }

  /** Some guests give up at the first failure, which leaves their login for Foyer to settle. */
  private async logIn(party: Party, seat: Seat) {
    const { hotel, device } = seat;
    for (let tries = this.dice.between(1, 4); tries > 0 && !seat.hasMovedOn; tries--) {
      const { reboots } = hotel;
      const reply = await this.chain.nodes.ask(async (origin) => {
        const page = await new Visitor(origin).get(`/login/${hotel.slug}?sid=${device.sid()}`);
        return page.status === 200 ? page.submit(`input[name=method][value=${party.method}]`, party.fields) : page;
      });
      this.chain.diary.countHeads(party);
      if (reply?.status === 303) {
        seat.welcomedAt = reboots;
        return this.chain.diary.count(`${party.method} logins`);
      }
      if (reply) this.chain.diary.count(`logins answered ${reply.status}`);
      if (reply?.status === 422) return;
      await sleep(200);
    }
  }

  /** Repeats a call under one Idempotency-Key until it has an answer. Gives nothing for a refusal. */
  private async post<T = object>(path: string, body: object): Promise<T | undefined> {
    const headers = {
      authorization: `Bearer ${this.chain.key}`,
      'content-type': 'application/json',
      'idempotency-key': `${this.number}.${this.calls++}`,
    };
    for (const until = Date.now() + PATIENCE_MS; Date.now() < until; await sleep(500)) {
      const reply = await this.chain.nodes.ask(async (origin) => {
        const response = await fetch(`${origin}/api/v1${path}`, {
          method: 'POST',
          headers,
          body: JSON.stringify(body),
        });
        return { status: response.status, text: await response.text() };
      });
      if (reply && reply.status < 300) return JSON.parse(reply.text || '{}') as T;
      if (reply && reply.status < 500 && !reply.text.includes('still under way')) {
        return void this.chain.diary.count(`REST calls answered ${reply.status}`);
      }
      this.chain.diary.count('REST calls repeated');
    }
    return void this.chain.diary.surprises.push(`POST ${path} was never answered.`);
  }

  private duringOrAfter(race: Promise<void>) {
    return this.dice.oneIn(2) ? race : Promise.race([race, sleep(this.dice.between(0, 100))]);
  }

  /** Each errand has a room of its own and buys once, so any second posting is one too many. */
  private checkIn() {
    const room = String(1000 + this.number);
    this.hotel.gateway.pms.checkIn({ room, name: 'Sample' });
    return room;
  }

  private fromStock(plan: 'day' | 'minute') {
    const voucher = this.chain.stock[plan].pop();
    return voucher && this.partyOf(voucher);
  }

  private partyOf({ id, code }: { id: string; code: string }) {
    return this.chain.diary.addParty({ name: `voucher ${id}`, method: 'voucher', voucherId: id, fields: { code } });
  }

  private seat(party: Party, seat: Seat) {
    party.seats.push(seat);
    return seat;
  }

  private keep(what: string, receipt: Receipt) {
    this.chain.diary.receipts.push(receipt);
    this.chain.diary.count(what);
  }
}
