import { Injectable } from '@nestjs/common';
import { refusalFor, type Refusal } from '#libs/access';
import { Gateways } from '#libs/gateways';
import type { GatewayPlan } from '#libs/inngate';
import type { Site } from '#libs/sites';
import { Shop } from './shop.js';

export interface CardPage {
  /** Takes a form with `p=cc` and a `plan` id. */
  action: URL;
  plans: GatewayPlan[];
}

/** Hands guests to a gateway that takes cards itself. The gateway charges and admits them, and Foyer sees no sale. */
@Injectable()
export class GatewayCards {
  constructor(
    private readonly shop: Shop,
    private readonly gateways: Gateways,
  ) {}

  /** Plans are read from the gateway each time, because its ids and prices are the ones that will be charged. */
  async pageAt(site: Site): Promise<CardPage | Refusal> {
    const { gatewayPlans } = await this.shop.settingsAt(site);
    try {
      const all = await this.gateways.at(site).plans.list();
      return {
        action: new URL('/login/main.ant?c=cc', site.gateway.loginUrl),
        plans: gatewayPlans.flatMap((wanted) => all.filter(({ name }) => name === wanted)),
      };
    } catch (error) {
      return refusalFor(error);
    }
  }
}
