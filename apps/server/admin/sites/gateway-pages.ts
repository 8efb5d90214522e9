import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { GatewayCheck, GatewayPlans, speedOf } from '#libs/gateways';
import { Plans } from '#libs/plans';
import { parse, Problem } from '#libs/problems';
import { Settings } from '#libs/runtime';
import { siteChanges, SiteRegister, Sites, withScheme, type Site } from '#libs/sites';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const gatewayForm = z.object({
  withoutSecret: entered.checkbox,
  gateway: z.looseObject({
    url: z.string().transform(withScheme),
    legacyTls: entered.checkbox,
    certificateSha256: entered.orNull(z.string()),
    ca: entered.orNull(z.string()),
  }),
});
const confirmation = z.object({ certificateSha256: z.string() });
const planNames = z.object({ names: entered.list(z.array(z.string()).max(200)) });

const steps = { '': 'Address', certificate: 'Certificate', check: 'Check', plans: 'Plans', inngate: 'InnGate' };

function step(actor: Actor, site: Site, current: keyof typeof steps, data: object = {}): Reply {
  const base = `/admin/sites/${site.slug}/gateway`;
  const links = Object.entries(steps)
    .filter(([path]) => actor.may('sites.connect') || path === current || ['', 'check', 'inngate'].includes(path))
    .map(([path, label]) => ({ label, href: path ? `${base}/${path}` : base, current: path === current }));
  const title = `${site.name}: ${current ? steps[current] : 'Gateway'}`;
  return page(`admin/sites/gateway-${current || 'address'}`, { title, site, base, steps: links, ...data });
}

/** A step is shown even when the gateway does not answer, with the reason. */
async function answerOrTrouble<T>(asking: Promise<T>): Promise<{ answer?: T; trouble?: string }> {
  try {
    return { answer: await asking };
  } catch (error) {
    if (error instanceof Problem && [409, 503].includes(error.status)) return { trouble: error.message };
    throw error;
  }
}

/** Connecting a gateway, step by step. Each step saves its own part, so any can be left and taken up again. */
@AdminController('sites/:site/gateway')
export class GatewayPages {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
    private readonly checks: GatewayCheck,
    private readonly gatewayPlans: GatewayPlans,
    private readonly plans: Plans,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Needs('sites.manage')
  async address(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return step(actor, site, '', { values: { gateway: site.gateway }, hasSecret: this.hasSecret(site) });
  }

  @Post()
  @Needs('sites.connect')
  saveAddress(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      gatewayForm,
      async ({ gateway, withoutSecret }) => {
        const changes = parse(siteChanges, { gateway: { ...(withoutSecret && { secret: null }), ...gateway } });
        const site = await this.register.update(actor, slug, changes);
        return redirect(`/admin/sites/${site.slug}/gateway/certificate`, "The gateway's settings are saved.");
      },
      () => this.address(actor, slug),
    );
  }

  @Get('certificate')
  @Needs('sites.connect')
  async certificate(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.connect');
    const { url, certificateSha256: pinned } = site.gateway;
    if (!url.startsWith('https:')) return step(actor, site, 'certificate', { plain: true });
    const { answer: certificate, trouble } = await answerOrTrouble(this.checks.certificate(actor, slug));
    return step(actor, site, 'certificate', {
      trouble,
      certificate,
      fingerprint: certificate?.fingerprintSha256
        .toUpperCase()
        .replace(/..(?!$)/g, '$&:')
        .match(/.{1,12}/g),
      expires: certificate?.validTo.getTime() || undefined,
      trusted: pinned ? pinned === certificate?.fingerprintSha256 : certificate?.trusted,
    });
  }

  /** Pins the fingerprint that was shown, not whatever answers by now. */
  @Post('certificate')
  @Needs('sites.connect')
  async confirm(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    await this.register.update(actor, slug, parse(siteChanges, { gateway: form.read(confirmation) }));
    return this.check(actor, slug);
  }

  @Get('check')
  @Needs('sites.manage')
  async offerCheck(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    return step(actor, await this.sites.get(actor, slug, 'sites.manage'), 'check');
  }

  @Post('check')
  @Needs('sites.manage')
  async check(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const report = await this.checks.run(actor, slug);
    return step(actor, await this.sites.get(actor, slug), 'check', { report });
  }

  @Get('plans')
  @Needs('sites.connect')
  async offerPlans(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.connect');
    const { answer = [], trouble } = await answerOrTrouble(this.gatewayPlans.current(actor, slug));
    const used = new Set((await this.plans.offered()).map(({ gatewayPlan }) => gatewayPlan));
    return step(actor, site, 'plans', {
      trouble,
      inUse: answer.map(({ name }) => name).filter((name) => used.has(name)),
      choices: answer
        .filter(({ name }) => !used.has(name))
        .map((plan) => ({ value: plan.name, hint: `${speedOf(plan)}; of the type ${plan.type.replace('_', ' ')}` })),
    });
  }

  @Post('plans')
  @Needs('sites.connect')
  importPlans(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      planNames,
      async ({ names }) => {
        const made = (await this.gatewayPlans.import(actor, slug, names)).map(({ name }) => name).join(', ');
        return redirect(`/admin/sites/${slug}/gateway/inngate`, made && `Now under Plans: ${made}.`);
      },
      () => this.offerPlans(actor, slug),
    );
  }

  @Get('inngate')
  @Needs('sites.manage')
  async values(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const { publicUrl, values } = this.settings;
    return step(actor, site, 'inngate', {
      successUrl: `${publicUrl}/login/${site.slug}`,
      host: new URL(publicUrl).hostname,
      publicUrlIsSet: values.publicUrl !== undefined,
      hasSecret: this.hasSecret(site),
    });
  }

  private hasSecret(site: Site): boolean {
    return this.sites.secretsOf(site).secret !== null;
  }
}
