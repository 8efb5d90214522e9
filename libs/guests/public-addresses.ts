import { Injectable } from '@nestjs/common';
import { Refusal, refusalFor, Sessions } from '#libs/access';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { GatewayPlans, Gateways } from '#libs/gateways';
import { isRefusal } from '#libs/inngate';
import { MINUTE } from '#libs/runtime';
import { gatewayPlanAt } from '#libs/sites';
import { Throttle, type Limit } from '#libs/throttle';
import { guestOf, type Holding } from './holding.js';
import { ration } from './ration.js';

const requests: Limit = { name: 'public-addresses', strikes: 10, windowMs: 15 * MINUTE };
const portal = Actor.system('portal');

/** Some VPNs need a public IP address, which a gateway plan may give on request. */
@Injectable()
export class PublicAddresses {
  constructor(
    private readonly db: Database,
    private readonly sessions: Sessions,
    private readonly gateways: Gateways,
    private readonly gatewayPlans: GatewayPlans,
    private readonly throttle: Throttle,
    private readonly audit: Audit,
  ) {}

  /** A plan whose setting is `on` gives one unasked. Without an account, the device is on no plan that Foyer knows. */
  async isOffered({ site, pass, device: { mac } }: Holding): Promise<boolean> {
    if (site.gateway.admission !== 'account') return false;
    const plan = (await this.gatewayPlans.known(portal, site))?.find(
      ({ name }) => name === gatewayPlanAt(site, pass.plan),
    );
    return plan?.publicIp === 'ask' && this.sessions.isOnline({ passId: pass.id, siteId: site.id, mac });
  }

  async request(holding: Holding): Promise<Refusal | undefined> {
    const { site, pass, device } = holding;
    if (!(await this.isOffered(holding))) return new Refusal('not-offered');
    const tooMany = await ration(this.db, this.throttle, [requests, pass.holder]);
    if (tooMany) return tooMany;

    try {
      const gateway = this.gateways.at(site);
      const status = await gateway.devices.status(device);
      if (!status.connected || !status.ppli) return new Refusal('not-on-wifi');
      await gateway.publicIp.get({ mac: device.mac, ppli: status.ppli });
    } catch (error) {
      return isRefusal(error) ? new Refusal('no-public-ip') : refusalFor(error);
    }
    const given = { action: 'device.public-ip', siteId: site.id, subject: pass.holder, method: pass.method };
    await this.db.write((tx) => this.audit.record(tx, guestOf(holding), given));
    return undefined;
  }
}
