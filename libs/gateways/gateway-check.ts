import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { InnGateError, type ApiModule, type Certificate, type GatewayPlan, type InnGate } from '#libs/inngate';
import { Plans } from '#libs/plans';
import { Conflict } from '#libs/problems';
import { Sites, type Site } from '#libs/sites';
import { clockFinding, connectionFindings, failure } from './connection-findings.js';
import type { Finding } from './finding.js';
import { GatewayWatch, sight } from './gateway-watch.js';
import { Gateways } from './gateways.js';
import { neededModules } from './needed-modules.js';
import { planFit } from './plan-fit.js';
import { answerOf, attempt } from './trouble.js';

const CHECKS = ['reachability', 'certificate', 'password', 'clock', 'modules', 'plans'];

export interface CheckReport {
  /** A warning does not fail a check. */
  passed: boolean;
  findings: Finding[];
}

/** Tests all that a login needs of a site's gateway, and changes nothing on it. */
@Injectable()
export class GatewayCheck {
  constructor(
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly gateways: Gateways,
    private readonly watch: GatewayWatch,
  ) {}

  async run(actor: Actor, slug: string): Promise<CheckReport> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const findings = await this.gateways.afresh(site, (client) => this.examine(site, client));
    return { passed: findings.every(({ status }) => status !== 'failed'), findings };
  }

  async certificate(actor: Actor, slug: string): Promise<Certificate> {
    const site = await this.sites.get(actor, slug, 'sites.connect');
    if (!site.gateway.url.startsWith('https:')) throw new Conflict('A gateway on plain HTTP has no certificate.');
    return answerOf(this.gateways.certificateOf(site));
  }

  private async examine(site: Site, client: InnGate): Promise<Finding[]> {
    const sighting = await sight(client);
    await this.watch.record(site, sighting);
    const { plans } = sighting;
    const { apiPassword } = this.sites.secretsOf(site);
    const connection = connectionFindings(site, apiPassword, plans instanceof InnGateError ? plans : undefined);
    if (connection.some(({ status }) => status === 'failed')) {
      const detail = 'Not tested until the failure above is mended.';
      const skipped = CHECKS.slice(connection.length).map((check): Finding => ({ check, status: 'skipped', detail }));
      return [...connection, ...skipped];
    }
    return [
      ...connection,
      clockFinding(sighting.clockOffsetMs),
      modulesFinding(site, await attempt(client.api.modules())),
      ...(await this.planFindings(site, plans)),
    ];
  }

  private async planFindings(site: Site, gatewayPlans: GatewayPlan[] | InnGateError): Promise<Finding[]> {
    if (gatewayPlans instanceof InnGateError) return [failure('plans', gatewayPlans)];
    const offered = await this.plans.offered();
    if (offered.length === 0) {
      return [
        {
          check: 'plans',
          status: 'warning',
          detail: 'Foyer has none yet.',
          remedy: "Import the gateway's, or create one.",
        },
      ];
    }
    return offered.map((plan) => ({ check: `plan ${plan.slug}`, ...planFit(site, plan, gatewayPlans) }));
  }
}

function modulesFinding(site: Site, installed: ApiModule[] | InnGateError): Finding {
  const check = 'modules';
  if (installed instanceof InnGateError) return failure(check, installed);
  const needed = neededModules(site);
  const missing = needed.filter((name) => !installed.some((module) => module.name === name));
  if (missing.length === 0)
    return { check, status: 'ok', detail: `All ${needed.length} that this site needs are there.` };
  return {
    check,
    status: 'failed',
    detail: `The gateway lacks ${missing.join(', ')}.`,
    remedy:
      "Ask the gateway's supplier for the API update or licence that has them. Only room login needs pms_ modules, and only RADIUS needs auth_authenticate.",
  };
}
