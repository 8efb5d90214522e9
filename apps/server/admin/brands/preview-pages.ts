import { Get, Param } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Brands, colour, lookOf, Looks, type Look } from '#libs/brands';
import { ENGLISH, Language, languageCode } from '#libs/languages';
import { field } from '#libs/problems';
import { methodNames, Sites, type Site } from '#libs/sites';
import { GuestPages } from '../../portal/guest-pages.js';
import { Acting, AdminController, Filter, Needs, page, type Reply } from '../shell/index.js';

/** What the editor holds and has not saved. With a language, the welcome text is the one given, or none. */
const draft = z.object({
  name: field.line(100).optional().catch(undefined),
  colour: colour.optional(),
  language: languageCode.optional(),
  welcome: field.paragraphs(2000).optional(),
});

type Shown = Pick<Site, 'slug' | 'name' | 'language' | 'methods'>;

/** The guests' own login form, for a frame in the admin pages. It cannot be sent. */
@AdminController('')
export class PreviewPages {
  constructor(
    private readonly brands: Brands,
    private readonly looks: Looks,
    private readonly sites: Sites,
    private readonly guestPages: GuestPages,
  ) {}

  @Get('brands/:brand/preview')
  @Needs('brands.view')
  async ofBrand(
    @Acting() actor: Actor,
    @Param('brand') slug: string,
    @Filter(draft) typed: z.output<typeof draft>,
  ): Promise<Reply> {
    const brand = await this.brands.get(actor, slug);
    const welcome = typed.language ? { [typed.language]: typed.welcome ?? '' } : brand.welcome;
    const site = {
      slug,
      name: typed.name ?? brand.name,
      language: typed.language ?? ENGLISH,
      methods: { voucher: {} },
    };
    return this.form(site, lookOf({ ...brand, welcome }, { colour: typed.colour }));
  }

  @Get('sites/:site/preview')
  @Needs('sites.view')
  async ofSite(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug);
    return this.form(site, await this.looks.of(site));
  }

  private form(site: Shown, look: Look): Reply {
    const language = Language.of(site.language);
    const data = {
      welcome: language.pick(look.welcome),
      termsHref: '#',
      methods: methodNames.filter((name) => site.methods[name]).map((name) => ({ name })),
    };
    const { html } = this.guestPages.render({ site, look, language }, 'login', data, { lean: true });
    const policy = { 'style-src': "'unsafe-inline'", 'script-src': "'none'", 'form-action': "'none'" };
    return page('admin/brands/preview', { title: site.name, html: html.toString() }, { layout: 'none', policy });
  }
}
