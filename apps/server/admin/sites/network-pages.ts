import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { GatewayNetwork, NO_VLAN, vlanChanges } from '#libs/gateways';
import { field, Invalid, NotFound, parse } from '#libs/problems';
import { Sites, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';

const lookUp = z.object({ mac: field.line(100).optional(), vlan: field.line(20).toLowerCase().optional() });
const vlanForm = z.looseObject({
  vlan: field.line(20),
  description: z.string().default(''),
  maxLogins: entered.orNull(entered.number(z.int())),
});

function networkPage(site: Site, data: object = {}): Reply {
  return page('admin/sites/network', { title: `${site.name}: Network`, site, ...data });
}

@AdminController('sites/:site/network')
export class NetworkPages {
  constructor(
    private readonly sites: Sites,
    private readonly network: GatewayNetwork,
  ) {}

  @Get()
  @Needs('guests.view')
  async show(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Filter(z.looseObject({})) query: Record<string, unknown>,
  ): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'guests.view');
    return new Form(query).submit(
      lookUp,
      async ({ mac, vlan }) =>
        networkPage(site, {
          ...(mac && (await this.device(actor, site, mac))),
          ...(vlan && (await this.vlan(actor, site, vlan))),
        }),
      () => networkPage(site),
    );
  }

  @Post()
  @Needs('sites.manage')
  async saveVlan(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const { vlan: id } = form.read(z.object({ vlan: vlanForm.shape.vlan }));
    return form.submit(
      vlanForm,
      async ({ vlan, ...typed }) => {
        await this.network.changeVlan(actor, slug, vlan, parse(vlanChanges, typed));
        return redirect(
          `/admin/sites/${site.slug}/network?vlan=${encodeURIComponent(vlan)}`,
          'The VLAN is changed on the gateway.',
        );
      },
      () => networkPage(site, { vlan: { id, untagged: id === NO_VLAN } }),
    );
  }

  private async device(actor: Actor, site: Site, mac: string): Promise<object> {
    const device = await this.network.device(actor, site.slug, mac);
    if (!device.connected) return { device };
    const location = site.locations.find(({ index }) => index === device.locationIndex);
    return { device, location, silent: device.failedProbes > 1 };
  }

  private async vlan(actor: Actor, site: Site, id: string): Promise<object> {
    const vlan = await this.network.vlan(actor, site.slug, id).catch((error: unknown) => {
      throw error instanceof NotFound ? new Invalid({ vlan: error.message }) : error;
    });
    return { vlan: { ...vlan, id, untagged: id === NO_VLAN }, values: vlan };
  }
}
