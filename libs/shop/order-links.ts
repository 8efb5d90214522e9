import { Injectable } from '@nestjs/common';
import { Database } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { DAY, SECOND, Settings } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import { Order } from './order.js';

/** A guest may buy long before the stay. */
const LASTS_MS = 400 * DAY;
const NODES_SWITCH_MS = 10 * SECOND;

interface Claims {
  id: string;
  /** The buyer's device, as the gateway reported it. */
  mac?: MacAddress;
}

/** The signed address of an order's page, which shows its code. */
@Injectable()
export class OrderLinks {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  /** Always the same for one order, as a repeated call to Stripe must be. */
  to(site: Site, order: Order, mac?: MacAddress): string {
    const token = this.keyring.sign('order', { id: order.id, mac } satisfies Claims, order.createdAt + LASTS_MS);
    return `${this.settings.publicUrl}/login/${site.slug}/order?order=${token}&lang=${order.language}`;
  }

  async read(site: Site, token: string | undefined): Promise<{ order: Order; mac?: MacAddress } | undefined> {
    const signed = this.keyring.verifyLasting<Claims>('order', token);
    const order = signed && (await this.db.read.findOneBy(Order, { id: signed.claims.id, siteId: site.id }));
    // A paid-for link outlives a key rotation, but the old key opens no later order.
    return order && order.createdAt < signed.keyRetiredAt + NODES_SWITCH_MS
      ? { order, mac: signed.claims.mac }
      : undefined;
  }
}
