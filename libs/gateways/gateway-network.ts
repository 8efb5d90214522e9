import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Audit, changes } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import {
  InnGateError,
  isRefusal,
  parseMac,
  ResultCode,
  type DeviceStatus,
  type InnGate,
  type Vlan,
} from '#libs/inngate';
import { field, Invalid, NotFound } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Gateways } from './gateways.js';
import { NOT_A_MAC } from './mac-field.js';
import { answerOf } from './trouble.js';

/** Stands for the gateway's entry for untagged traffic. */
export const NO_VLAN = 'none';

export const vlanChanges = z
  .strictObject({
    name: field.line(100),
    group: field.line(100),
    description: z.union([z.literal(''), field.line(255)]).describe('Blank clears it.'),
    maxLogins: z.int().min(0).max(1_000_000).nullable().describe('null lifts the limit.'),
  })
  .partial();
export type VlanChanges = z.output<typeof vlanChanges>;

/** Devices and VLANs, as a site's gateway sees them now. */
@Injectable()
export class GatewayNetwork {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly gateways: Gateways,
    private readonly audit: Audit,
  ) {}

  async device(actor: Actor, slug: string, writtenMac: string): Promise<DeviceStatus & { mac: string }> {
    const site = await this.sites.get(actor, slug, 'guests.view');
    const mac = parseMac(writtenMac);
    if (!mac) throw new Invalid({ mac: NOT_A_MAC });
    const status = await answerOf(this.gateways.at(site).devices.status({ mac }));
    // The page that a guest asked for is none of staff's business.
    return status.connected ? { ...status, url: undefined, mac } : { ...status, mac };
  }

  async vlan(actor: Actor, slug: string, id: string): Promise<Vlan> {
    return readVlan(this.gateways.at(await this.sites.get(actor, slug)), id);
  }

  async changeVlan(actor: Actor, slug: string, id: string, wanted: VlanChanges): Promise<Vlan> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const client = this.gateways.at(site);
    const vlan = await readVlan(client, id);
    const details = changes(
      { ...vlan, description: vlan.description ?? '', maxLogins: vlan.maxLogins ?? null },
      wanted,
    );
    const { maxLogins, ...texts } = details.after as VlanChanges;
    if (Object.keys(details.after).length === 0) return vlan;
    if (id === NO_VLAN && texts.name) throw new Invalid({ name: 'The entry for no VLAN cannot be renamed.' });

    const happening = { siteId: site.id, subject: `vlan:${id}`, details };
    // Audited first, so that no change is made without an entry. A second entry says if it then failed.
    await this.db.write((tx) => this.audit.record(tx, actor, { ...happening, action: 'vlan.updated' }));
    const update = client.vlans.update({
      ...keyOf(id),
      ...texts,
      maxLogins: maxLogins === null ? 'unlimited' : maxLogins,
    });
    await answerOf(
      update.catch(async (error: unknown) => {
        const reason = error instanceof InnGateError ? error.kind : undefined;
        await this.db.write((tx) =>
          this.audit.record(tx, actor, { ...happening, action: 'vlan.updated', outcome: 'failure', reason }),
        );
        throw error;
      }),
    );
    return readVlan(client, id);
  }
}

function keyOf(id: string): { vlan?: string } {
  return id === NO_VLAN ? {} : { vlan: id };
}

function readVlan(client: InnGate, id: string): Promise<Vlan> {
  return answerOf(
    client.vlans.get(keyOf(id)).catch((error: unknown) => {
      throw isRefusal(error, ResultCode.UnknownVlan) ? new NotFound('VLAN on this gateway') : error;
    }),
  );
}
