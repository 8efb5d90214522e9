import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Plans } from '#libs/plans';
import { Preferences } from '#libs/preferences';
import { Sites } from '#libs/sites';
import { pmsSettings, type PmsSettings } from './pms-settings.js';

/** A site's PMS settings, for staff. */
@Injectable()
export class PmsSetup {
  constructor(
    private readonly preferences: Preferences,
    private readonly sites: Sites,
    private readonly plans: Plans,
  ) {}

  async get(actor: Actor, siteSlug: string): Promise<PmsSettings> {
    return this.preferences.get(pmsSettings, (await this.sites.get(actor, siteSlug)).id);
  }

  async change(actor: Actor, siteSlug: string, fields: Partial<PmsSettings>): Promise<PmsSettings> {
    const site = await this.sites.get(actor, siteSlug, 'sites.manage');
    if (fields.vipPlan) await this.plans.named(fields.vipPlan, 'vipPlan');
    for (const [row, { plan }] of (fields.groupPlans ?? []).entries()) {
      await this.plans.named(plan, `groupPlans.${row}.plan`);
    }
    return this.preferences.change(actor, pmsSettings, site.id, fields);
  }
}
