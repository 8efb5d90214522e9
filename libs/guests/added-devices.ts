import { Injectable } from '@nestjs/common';
import { Admissions, entitlementTo, isLive, Passes, Refusal, RememberedDevices, Slots, type Pass } from '#libs/access';
import { Database, type Reader } from '#libs/database';
import { parseMac, type MacAddress } from '#libs/inngate';
import { Clock, MINUTE } from '#libs/runtime';
import { Throttle, type Limit } from '#libs/throttle';
import type { Holding } from './holding.js';
import { ration } from './ration.js';

/** Each try tells whether a device is in the hotel, so the right ones count too. */
const tries: Limit = { name: 'added-devices', strikes: 10, windowMs: 15 * MINUTE };

/** Puts a TV or a console, which has no browser for the form, on a guest's pass. */
@Injectable()
export class AddedDevices {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly remembered: RememberedDevices,
    private readonly admissions: Admissions,
    private readonly throttle: Throttle,
    private readonly clock: Clock,
  ) {}

  async add({ site, pass, address }: Holding, typed: string): Promise<Refusal | undefined> {
    const mac = parseMac(typed);
    if (!mac) return new Refusal('not-a-mac');
    const tooMany = await ration(this.db, this.throttle, [tries, pass.holder]);
    if (tooMany) return tooMany;

    const visit = await this.admissions.visitFor(site, mac, address);
    if (visit instanceof Refusal) return visit;
    const isOwn = (await this.slots.of(pass.id)).some((slot) => slot.mac === mac);
    if (visit.isOnline) return isOwn ? undefined : new Refusal('device-taken');
    const known = await this.remembered.find(mac);
    if (known && known.holder !== pass.holder) return new Refusal('device-taken');

    const claim = (tx: Reader): Promise<Refusal | undefined> => this.claim(tx, pass, mac);
    const admission = await this.admissions.admit(visit, { ...entitlementTo(pass), claim }, { by: 'added' });
    return admission instanceof Refusal ? admission : undefined;
  }

  private async claim(tx: Reader, own: Pass, mac: MacAddress): Promise<Refusal | undefined> {
    for (const { passId } of await this.slots.ofDevice(mac, tx)) {
      const other = passId === own.id ? undefined : await this.passes.find(passId, tx);
      if (other && isLive(other, this.clock.now())) return new Refusal('device-taken');
    }
    return undefined;
  }
}
