import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { pageOfList, type PageRequest } from '#libs/database';
import { Plans } from '#libs/plans';
import { found, Invalid, parse } from '#libs/problems';
import { siteChanges, siteParts, SiteRegister, Sites, type Location, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { methodFields, methodLabels, methodValues, planChoices, typedMethods } from './methods-form.js';

const { shape } = siteParts.locations.element;
/** Without an index, the location is a new one. */
const which = z.object({ index: entered.number(shape.index).optional() });
const locationForm = z.object({
  index: entered.number(shape.index),
  name: shape.name,
  own: entered.checkbox,
  ...methodFields,
});

type Which = z.output<typeof which>;

@AdminController('sites/:site/locations')
export class LocationPages {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
    private readonly plans: Plans,
  ) {}

  @Get()
  @Needs('sites.view')
  async list(@Acting() actor: Actor, @Param('site') slug: string, @Paging() paging: PageRequest): Promise<Reply> {
    const site = await this.sites.get(actor, slug);
    const rows = site.locations.map((each) => ({ ...each, labels: methodLabels(each.methods ?? site.methods) }));
    return page('admin/sites/locations', {
      title: `${site.name}: Locations`,
      site,
      locations: pageOfList(rows, paging),
    });
  }

  @Get('edit')
  @Needs('sites.manage')
  async edit(@Acting() actor: Actor, @Param('site') slug: string, @Filter(which) { index }: Which): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const location =
      index === undefined
        ? undefined
        : found(
            site.locations.find((each) => each.index === index),
            'location',
          );
    const methods = location?.methods ?? site.methods;
    return page('admin/sites/location', {
      title: `${site.name}: ${location?.name ?? 'New location'}`,
      site,
      location,
      action: `/admin/sites/${site.slug}/locations/edit${location ? `?index=${location.index}` : ''}`,
      values: { ...location, own: location?.methods, ...methodValues(methods) },
      plans: planChoices(await this.plans.offered(), methods),
    });
  }

  @Post('edit')
  @Needs('sites.manage')
  async save(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Filter(which) was: Which,
    @Posted() form: Form,
  ): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const others = site.locations.filter(({ index }) => index !== was.index);
    return form.submit(
      locationForm,
      ({ index, name, own, ...typed }) => {
        const twin = others.find((each) => each.index === index);
        if (twin) throw new Invalid({ index: `${twin.name} already has this index.` });
        const location = { index, name, ...(own && { methods: typedMethods(typed) }) };
        return this.keep(actor, site, [...others, location], `${name} is saved.`);
      },
      () => this.edit(actor, slug, was),
    );
  }

  @Post('remove')
  @Needs('sites.manage')
  async remove(@Acting() actor: Actor, @Param('site') slug: string, @Filter(which) was: Which): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const others = site.locations.filter(({ index }) => index !== was.index);
    return this.keep(actor, site, others, "The location is removed. Guests there get the site's methods.");
  }

  private async keep(actor: Actor, { slug }: Site, locations: Location[], notice: string): Promise<Reply> {
    await this.register.update(
      actor,
      slug,
      parse(siteChanges, { locations: locations.toSorted((a, b) => a.index - b.index) }),
    );
    return redirect(`/admin/sites/${slug}/locations`, notice);
  }
}
