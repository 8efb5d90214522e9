import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { Mail } from '#libs/mail';
import { Plans, type Plan } from '#libs/plans';
import { Preferences, type Section } from '#libs/preferences';
import { field, Invalid } from '#libs/problems';
import type { Site } from '#libs/sites';

export const signUpSettings = z.strictObject({
  allowed: z.boolean().nullable().default(null).describe("With null, a site follows all of the chain's settings."),
  plan: field.slug.nullable().default(null).describe('What new members get.'),
  graceMinutes: z.int().min(0).max(60).default(10).describe('Time online for fetching the mail. 0 gives none.'),
  gracePassesPerHour: z.int().min(1).max(10_000).default(60).describe('At each site.'),
});
export type SignUpSettings = z.output<typeof signUpSettings>;

export type SignUpOffer = Pick<SignUpSettings, 'graceMinutes' | 'gracePassesPerHour'> & { plan: Plan };

const section: Section<SignUpSettings> = {
  name: 'member-sign-up',
  schema: signUpSettings,
  changedBy: 'members.manage',
};

/** Where guests may make themselves members, and on what terms. No site stands for the chain. */
@Injectable()
export class SignUpRules {
  constructor(
    private readonly preferences: Preferences,
    private readonly plans: Plans,
    private readonly mail: Mail,
  ) {}

  async offerAt(site: Site): Promise<SignUpOffer | undefined> {
    if (!this.mail.isAvailable) return undefined;
    const own = await this.preferences.get(section, site.id);
    const settings = own.allowed === null ? await this.preferences.get(section, null) : own;
    const plan = settings.allowed && settings.plan ? await this.plans.find(settings.plan) : undefined;
    return plan?.archivedAt === null ? { ...settings, plan } : undefined;
  }

  async get(actor: Actor, site: Site | undefined): Promise<SignUpSettings> {
    actor.requireAt('members.view', site ? [site.id] : []);
    return this.preferences.get(section, site?.id ?? null);
  }

  async set(actor: Actor, site: Site | undefined, settings: SignUpSettings): Promise<SignUpSettings> {
    actor.requireAt('members.manage', site?.id ?? null);
    if (settings.allowed && !settings.plan) throw new Invalid({ plan: 'Choose the plan that new members get.' });
    if (settings.plan) await this.plans.named(settings.plan);
    return this.preferences.change(actor, section, site?.id ?? null, settings);
  }
}
