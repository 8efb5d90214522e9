import { Injectable } from '@nestjs/common';
import anyAscii from 'any-ascii';
import { Refusal, refusalFor, type Device, type Pass } from '#libs/access';
import { Audit } from '#libs/audit';
import { Database } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { isRefusal } from '#libs/inngate';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import type { Day, Site } from '#libs/sites';
import { Throttle, type Counter, type Limit } from '#libs/throttle';
import type { Booking } from './occupant.js';
import { PmsLink } from './pms-link.js';
import { roomKey } from './rooms.js';
import { StayBook } from './stay-book.js';
import { holderOf, stayIdOf, type Stay } from './stay.js';

/** A departure date is one of a handful, so it allows far fewer guesses than a surname. */
const perStay: Limit = {
  name: 'departure',
  strikes: 3,
  windowMs: DAY,
  waits: { firstMs: 15 * MINUTE, maxMs: 8 * HOUR },
};

type Asker = Pick<Device, 'mac'>;
type Fields = { departure?: string };

/** A browser without a date picker sends what was typed, in the guest's own order. */
export function isDay(typed: string | undefined, day: Day): boolean {
  const [year, month, date] = day.split('-').map(Number) as [number, number, number];
  const given = anyAscii(typed ?? '')
    .match(/\d+/g)
    ?.map(Number)
    .join();
  const orders = [
    [year, month, date],
    ...[year, year % 100].flatMap((y) => [
      [date, month, y],
      [month, date, y],
    ]),
  ];
  return orders.some((order) => order.join() === given);
}

/** Room and surname are easy to overhear. This is what a site may ask beyond them. */
@Injectable()
export class ExtraProof {
  constructor(
    private readonly db: Database,
    private readonly link: PmsLink,
    private readonly book: StayBook,
    private readonly gateways: Gateways,
    private readonly throttle: Throttle,
    private readonly audit: Audit,
  ) {}

  /** Whether a swap under this pass needs the field `departure`. */
  async asksDeparture(site: Site, pass: Pass): Promise<boolean> {
    return stayIdOf(pass.holder) !== undefined && (await this.link.settings(site)).extraProof === 'departure';
  }

  /** Lets the passes of other methods through. */
  async beforeSwap(site: Site, pass: Pass, device: Asker, form: Fields): Promise<Refusal | undefined> {
    if (stayIdOf(pass.holder) === undefined) return undefined;
    const stay = await this.book.openFor(pass);
    if (!stay) return new Refusal('pass-ended');
    return this.check(site, stay, await this.book.guestsOf(stay), device, form);
  }

  /** Whatever the site has chosen. The departure date of any of `guests` will do. */
  async check(site: Site, stay: Stay, guests: Booking[], device: Asker, form: Fields): Promise<Refusal | undefined> {
    const { extraProof } = await this.link.settings(site);
    if (extraProof === 'vlan') return this.checkVlan(site, stay, device).catch(refusalFor);
    return extraProof === 'departure' ? this.checkDeparture(stay, guests, device, form) : undefined;
  }

  /** With no `guests`, as after a wrong surname, it counts a wrong guess. */
  async checkDeparture(stay: Stay, guests: Booking[], { mac }: Asker, form: Fields): Promise<Refusal | undefined> {
    const days = guests.map(({ departure }) => departure).filter((day) => day !== null);
    if (guests.length > 0 && days.length === 0) return new Refusal('departure-unknown');
    if (!form.departure?.trim()) return new Refusal('departure-missing');

    const counter: Counter = [perStay, stay.id];
    return this.db.write(async (tx) => {
      await tx.lock(holderOf(stay));
      const waitMs = await this.throttle.waitMs([counter], tx);
      if (waitMs > 0) return new Refusal('throttled', { waitMs });
      if (days.some((day) => isDay(form.departure, day))) return undefined;
      await this.throttle.strike(tx, counter);
      const entry = { action: 'stay.proof-failed', siteId: stay.siteId, subject: holderOf(stay) };
      await this.audit.record(tx, { mac }, { ...entry, outcome: 'failure', reason: 'wrong-departure' });
      return new Refusal('wrong-departure');
    });
  }

  /** The room's own VLAN is the one that the gateway knows by the room's number, as its name or its description. */
  private async checkVlan(site: Site, stay: Stay, { mac }: Asker): Promise<Refusal | undefined> {
    const gateway = this.gateways.at(site);
    const { roomFormat } = await this.link.settings(site);
    const status = await gateway.devices.status({ mac });
    const vlan =
      status.connected && status.vlan
        ? await gateway.vlans.get({ vlan: status.vlan }).catch((error: unknown) => {
            if (!isRefusal(error)) throw error;
          })
        : undefined;
    const names = [vlan?.name, vlan?.description].filter((name) => name !== undefined);
    const isOwn = names.some((name) => roomKey(name, roomFormat) === roomKey(stay.room, roomFormat));
    return isOwn ? undefined : new Refusal('not-in-room');
  }
}
