import { Injectable } from '@nestjs/common';
import { LoginLog, Refusal, refusalFor, type Device, type Visit } from '#libs/access';
import { Database } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { Clock, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';

const SID = /^[\x21-\x7e]{32}$/;
const SIGNED_FOR_MS = 30 * MINUTE;

export interface Arrival {
  sid?: string;
  /** What `sign` put in the form. */
  signed?: string;
  address: string;
}

/** Learns which device is behind a SID. */
@Injectable()
export class Visits {
  constructor(
    private readonly db: Database,
    private readonly gateways: Gateways,
    private readonly log: LoginLog,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** From the form's signed field if that is still good, and otherwise from the gateway. */
  async identify(site: Site, { sid, signed, address }: Arrival): Promise<Visit | Refusal> {
    if (!sid || !SID.test(sid)) return new Refusal(sid ? 'stale-sid' : 'missing-sid');
    const claims = this.keyring.verify<{ at: string; device: Device }>('visit', signed);
    if (claims?.at === `${site.id} ${sid}`) return { site, sid, device: claims.device, address };
    try {
      const { mac, ip, locationIndex, vlan, ppli } = await this.gateways.at(site).sid.get({ sid });
      return { site, sid, device: { mac, ip, locationIndex, vlan, ppli }, address };
    } catch (error) {
      const refusal = refusalFor(error);
      // Anyone on the internet can make up SIDs, so only the hotel's own failures are worth a write.
      if (refusal.details.outage) await this.db.write((tx) => this.log.failed(tx, { site, address }, {}, refusal));
      return refusal;
    }
  }

  /** Carries what the gateway said through the form, so that the post needs no cookie, no sticky node and no second call. */
  sign({ site, sid, device }: Visit): string {
    return this.keyring.sign('visit', { at: `${site.id} ${sid}`, device }, this.clock.now() + SIGNED_FOR_MS);
  }
}
