import { Injectable } from '@nestjs/common';
import anyAscii from 'any-ascii';
import { Refusal, refusalFor, type Device } from '#libs/access';
import { Audit } from '#libs/audit';
import { Database } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { isRefusal } from '#libs/inngate';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import type { Day, Site } from '#libs/sites';
import { surnameMatches } from '#libs/surnames';
import { Throttle, type Counter, type Limit } from '#libs/throttle';
import { headOf, type Booking, type Occupant } from './occupant.js';
import { PmsLink } from './pms-link.js';
import { roomKey } from './rooms.js';
import { holderOf, type Stay } from './stay.js';

/** A departure date is one of a handful, so it allows far fewer guesses than a surname. */
const perStay: Limit = {
  name: 'departure',
  strikes: 3,
  windowMs: DAY,
  waits: { firstMs: 15 * MINUTE, maxMs: 8 * HOUR },
};

type Asker = Pick<Device, 'mac'>;
type Fields = { departure?: string; surname?: string };

/** A browser without a date picker sends what was typed, in the guest's own order. */
function isDay(typed: string | undefined, day: Day): boolean {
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

export function needsSurname(guests: Booking[]): boolean {
  return new Set(guests.map(({ name }) => name)).size > 1;
}

/** Room and surname are easy to overhear. This is what a site may ask beyond them. */
@Injectable()
export class ExtraProof {
  constructor(
    private readonly db: Database,
    private readonly link: PmsLink,
    private readonly gateways: Gateways,
    private readonly throttle: Throttle,
    private readonly audit: Audit,
  ) {}

  /** What the site asks before a charge or a swap. The departure date of any of `guests` will do. */
  async check(site: Site, stay: Stay, guests: Booking[], device: Asker, form: Fields): Promise<Refusal | undefined> {
    const { extraProof } = await this.link.settings(site);
    if (extraProof === 'vlan') return this.checkVlan(site, stay, device).catch(refusalFor);
    const guest = extraProof === 'departure' ? await this.byDeparture(stay, guests, device, form) : undefined;
    return guest instanceof Refusal ? guest : undefined;
  }

  /** Which of a stay's guests holds the device. A signed link tells only the stay, and sharers have bills of their own. */
  identify(
    stay: Stay,
    guests: Occupant[],
    device: Asker,
    form: Fields,
    by: 'surname' | 'departure',
  ): Promise<Occupant | Refusal> {
    const named = needsSurname(guests) ? guests.filter((guest) => surnameMatches(form.surname ?? '', guest)) : guests;
    return by === 'departure' ? this.byDeparture(stay, named, device, form) : this.guess(stay, device, headOf(named));
  }

  private async byDeparture<Guest extends Booking>(
    stay: Stay,
    guests: Guest[],
    device: Asker,
    form: Fields,
  ): Promise<Guest | Refusal> {
    if (guests.length > 0 && guests.every(({ departure }) => departure === null))
      return new Refusal('departure-unknown');
    if (!form.departure?.trim()) return new Refusal('departure-missing');
    return this.guess(
      stay,
      device,
      headOf(guests.filter(({ departure }) => departure && isDay(form.departure, departure))),
    );
  }

  /** Counts a miss. During a wait, a hit is refused like a miss. */
  private guess<Guest>(stay: Stay, { mac }: Asker, hit: Guest | undefined): Promise<Guest | Refusal> {
    const counter: Counter = [perStay, stay.id];
    return this.db.write(async (tx) => {
      await tx.lock(holderOf(stay));
      const waitMs = await this.throttle.waitMs([counter], tx);
      if (waitMs > 0) return new Refusal('throttled', { waitMs });
      if (hit) return hit;
      await this.throttle.strike(tx, counter);
      const entry = { action: 'stay.proof-failed', siteId: stay.siteId, subject: holderOf(stay) };
      await this.audit.record(tx, { mac }, { ...entry, outcome: 'failure', reason: 'wrong-booking' });
      return new Refusal('wrong-booking');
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
