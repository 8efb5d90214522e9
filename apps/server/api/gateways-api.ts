import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { pageOfList, type Pager } from '#libs/database';
import {
  findingStatuses,
  GatewayCheck,
  GatewayNetwork,
  GatewayPlans,
  GatewayWatch,
  vlanChanges,
  type CheckReport,
  type VlanChanges,
} from '#libs/gateways';
import type { Certificate, DeviceStatus, GatewayPlan, Vlan } from '#libs/inngate';
import { gatewayPlanName, Plans, type Plan } from '#libs/plans';
import { field } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Acting, Api, Operation } from './rest/index.js';

const text = z.string().optional();
const count = z.number().optional();
const verdict = { status: z.enum(findingStatuses), detail: z.string(), remedy: text };
const report = z.object({ passed: z.boolean(), findings: z.array(z.object({ check: z.string(), ...verdict })) });
const fit = z.object({ site: z.string(), ...verdict });
const health = z.object({
  site: z.string(),
  state: z.enum(['up', 'down', 'unknown']),
  since: field.time.optional(),
  checkedAt: field.time.optional(),
  reason: z.string().nullish(),
  detail: z.string().nullish(),
  latencyMs: z.int().nullish(),
  clockOffsetMs: z.int().nullish(),
});
const healthFilter = z.object({ search: field.line(100).optional().describe("A part of the site's name or slug.") });
const certificate = z.object({ fingerprintSha256: z.string(), subject: z.string(), trusted: z.boolean() });
const gatewayPlan = z.object({
  name: z.string(),
  type: z.string(),
  price: text,
  durationMinutes: count,
  volumeMegabytes: count,
  downloadBitsPerSecond: count,
  uploadBitsPerSecond: count,
  relogin: z.boolean(),
});
const planImport = z.strictObject({ names: z.array(gatewayPlanName).min(1).max(200) });
const imported = z.object({ plans: z.array(z.object({ slug: z.string(), gatewayPlan: z.string() })) });
const device = z.object({
  mac: z.string(),
  connected: z.boolean(),
  loggedIn: z.boolean().optional(),
  internetAccess: z.boolean().optional(),
  failedProbes: count,
  ip: text,
  ppli: text,
  vlan: text,
  locationIndex: count,
});
const vlan = z.object({
  name: text,
  description: text,
  group: text,
  maxLogins: count,
  accessControl: z.array(z.string()),
});

@Api()
export class GatewaysApi {
  constructor(
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly checks: GatewayCheck,
    private readonly watch: GatewayWatch,
    private readonly gatewayPlans: GatewayPlans,
    private readonly network: GatewayNetwork,
  ) {}

  @Operation('GET /gateways', {
    needs: 'sites.view',
    summary: "List each gateway's health",
    query: healthFilter,
    lists: health,
  })
  health(@Acting() actor: Actor, @Query() query: z.output<typeof healthFilter>): Pager<z.input<typeof health>> {
    return async (page) => {
      const { items, next } = await this.sites.list(actor, query, page);
      const known = await this.watch.of(actor, items);
      return { next, items: items.map(({ id, slug }) => ({ site: slug, ...(known.get(id) ?? { state: 'unknown' }) })) };
    };
  }

  @Operation('POST /sites/:site/gateway/check', {
    needs: 'sites.manage',
    summary: "Test a site's gateway",
    returns: report,
  })
  check(@Acting() actor: Actor, @Param('site') slug: string): Promise<CheckReport> {
    return this.checks.run(actor, slug);
  }

  @Operation('GET /sites/:site/gateway/certificate', {
    needs: 'sites.connect',
    summary: 'Read the certificate that the gateway shows',
    returns: certificate,
  })
  certificate(@Acting() actor: Actor, @Param('site') slug: string): Promise<Certificate> {
    return this.checks.certificate(actor, slug);
  }

  @Operation('GET /sites/:site/gateway/plans', {
    needs: 'sites.view',
    summary: "List the gateway's own plans",
    lists: gatewayPlan,
  })
  listPlans(@Acting() actor: Actor, @Param('site') slug: string): Pager<GatewayPlan> {
    return async (page) => pageOfList(await this.gatewayPlans.current(actor, slug), page);
  }

  @Operation('POST /sites/:site/gateway/plans/import', {
    needs: 'plans.manage',
    summary: "Make plans from the gateway's own",
    body: planImport,
    returns: imported,
  })
  async importPlans(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Body() body: z.output<typeof planImport>,
  ): Promise<{ plans: Plan[] }> {
    return { plans: await this.gatewayPlans.import(actor, slug, body.names) };
  }

  @Operation('GET /plans/:plan/gateways', {
    needs: 'plans.view',
    summary: 'List whether each gateway can deliver a plan',
    lists: fit,
  })
  fits(@Acting() actor: Actor, @Param('plan') slug: string): Pager<z.input<typeof fit>> {
    return async (page) => {
      const fits = await this.gatewayPlans.fits(actor, await this.plans.get(actor, slug));
      return pageOfList(
        fits.map((each) => ({ ...each, site: each.site.slug })),
        page,
      );
    };
  }

  @Operation('GET /sites/:site/gateway/devices/:mac', {
    needs: 'guests.view',
    summary: 'Ask the gateway about a device',
    returns: device,
  })
  device(@Acting() actor: Actor, @Param('site') slug: string, @Param('mac') mac: string): Promise<DeviceStatus> {
    return this.network.device(actor, slug, mac);
  }

  @Operation('GET /sites/:site/gateway/vlans/:vlan', {
    needs: 'sites.view',
    summary: 'Read a VLAN, or "none" for untagged traffic',
    returns: vlan,
  })
  vlan(@Acting() actor: Actor, @Param('site') slug: string, @Param('vlan') id: string): Promise<Vlan> {
    return this.network.vlan(actor, slug, id);
  }

  @Operation('PATCH /sites/:site/gateway/vlans/:vlan', {
    needs: 'sites.manage',
    summary: 'Change a VLAN',
    body: vlanChanges,
    returns: vlan,
  })
  changeVlan(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Param('vlan') id: string,
    @Body() body: VlanChanges,
  ): Promise<Vlan> {
    return this.network.changeVlan(actor, slug, id, body);
  }
}
