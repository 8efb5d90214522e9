import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Mail, MAIL_UNAVAILABLE } from '#libs/mail';
import { SignUpRules, signUpSettings } from '#libs/member-self-service';
import { Plans } from '#libs/plans';
import { Sites, type Site } from '#libs/sites';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const choices = { yes: true, no: false, chain: null };
const { plan, graceMinutes, gracePassesPerHour } = signUpSettings.shape;
const signUpForm = z.object({
  allowed: z.enum(['yes', 'no', 'chain']).transform((choice) => choices[choice]),
  plan,
  graceMinutes: entered.number(graceMinutes),
  gracePassesPerHour: entered.number(gracePassesPerHour),
});

const pathOf = (site: Site | undefined): string =>
  site ? `/admin/sites/${site.slug}/sign-up` : '/admin/members/sign-up';

@AdminController('')
export class SignUpPages {
  constructor(
    private readonly rules: SignUpRules,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly mail: Mail,
  ) {}

  @Get('members/sign-up')
  @Needs('members.view')
  ofChain(@Acting() actor: Actor): Promise<Reply> {
    return this.show(actor, undefined);
  }

  @Post('members/sign-up')
  @Needs('members.manage')
  saveForChain(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    actor.requireAt('members.manage', null);
    return this.save(actor, undefined, form);
  }

  @Get('sites/:site/sign-up')
  @Needs('members.view')
  async ofSite(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    return this.show(actor, await this.sites.get(actor, slug));
  }

  @Post('sites/:site/sign-up')
  @Needs('members.manage')
  async saveForSite(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    return this.save(actor, await this.sites.get(actor, slug), form);
  }

  private async show(actor: Actor, site: Site | undefined): Promise<Reply> {
    const settings = await this.rules.get(actor, site);
    const { allowed: chainAllows } = await this.rules.get(actor, undefined);
    return page('admin/members/sign-up', {
      title: 'Sign-up',
      site,
      path: pathOf(site),
      plans: await this.plans.offered(),
      choices: [
        ...(site ? [{ value: 'chain', label: `As the chain decides (now ${chainAllows ? 'yes' : 'no'})` }] : []),
        { value: 'yes', label: 'Yes, on the terms below' },
        { value: 'no', label: 'No' },
      ],
      noMail: !this.mail.isAvailable && MAIL_UNAVAILABLE,
      isFixed: !actor.may('members.manage') || !actor.holdsAll(site ? [site.id] : null),
      values: { ...settings, allowed: settings.allowed ? 'yes' : settings.allowed === null && site ? 'chain' : 'no' },
    });
  }

  private save(actor: Actor, site: Site | undefined, form: Form): Promise<Reply> {
    return form.submit(
      signUpForm,
      async (settings) => {
        await this.rules.set(actor, site, settings);
        return redirect(pathOf(site), 'The settings are saved.');
      },
      () => this.show(actor, site),
    );
  }
}
