import { Get, Param, Post } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { StripeAccounts, stripeEventTypes, stripeKeys } from '#libs/shop';
import { Sites, type Site } from '#libs/sites';
import { Acting, AdminController, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const pathOf = (site: Site | null): string => (site ? `/admin/sites/${site.slug}/shop/stripe` : '/admin/stripe');

/** The same page serves the chain's keys and a site's own. */
@AdminController()
export class StripePages {
  constructor(
    private readonly accounts: StripeAccounts,
    private readonly sites: Sites,
  ) {}

  @Get(['stripe', 'sites/:site/shop/stripe'])
  @Needs('chain.manage')
  async show(@Acting() actor: Actor, @Param('site') slug?: string): Promise<Reply> {
    const site = await this.siteOf(actor, slug);
    return page('admin/shop/stripe', {
      title: site ? `Stripe keys of ${site.name}` : 'Stripe',
      site,
      path: pathOf(site),
      keys: await this.accounts.summary(actor, site),
      events: stripeEventTypes,
    });
  }

  @Post(['stripe', 'sites/:site/shop/stripe'])
  @Needs('chain.manage')
  async save(@Acting() actor: Actor, @Posted() form: Form, @Param('site') slug?: string): Promise<Reply> {
    const site = await this.siteOf(actor, slug);
    return form.submit(
      stripeKeys,
      async (keys) => {
        await this.accounts.setKeys(actor, site, keys);
        return redirect(pathOf(site), 'The keys are saved.');
      },
      () => this.show(actor, slug),
    );
  }

  @Post(['stripe/remove', 'sites/:site/shop/stripe/remove'])
  @Needs('chain.manage')
  async remove(@Acting() actor: Actor, @Param('site') slug?: string): Promise<Reply> {
    const site = await this.siteOf(actor, slug);
    await this.accounts.setKeys(actor, site, null);
    return redirect(pathOf(site), 'The keys are removed.');
  }

  private async siteOf(actor: Actor, slug?: string): Promise<Site | null> {
    return slug ? this.sites.get(actor, slug, 'chain.manage') : null;
  }
}
