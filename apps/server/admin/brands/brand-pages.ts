import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Brands, newBrand, pictureUse } from '#libs/brands';
import type { PageRequest } from '#libs/database';
import { MAX_PICTURE_BYTES } from '#libs/pictures';
import { parse, slugFor } from '#libs/problems';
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
  Uploads,
  type Reply,
} from '../shell/index.js';
import { otherLanguages } from '../sites/choices.js';

const filter = z.object({ archived: entered.checkbox });
const newBrandForm = z.object({ name: newBrand.shape.name, slug: z.string().optional() });
const brandForm = z.object({
  ...newBrand.omit({ slug: true }).shape,
  logo: entered.file.optional(),
  background: entered.file.optional(),
  remove: z.partialRecord(pictureUse, z.string()).default({}),
});

const mayChange = (actor: Actor): boolean => actor.may('brands.manage') && actor.holdsAll(null);

@AdminController('brands')
export class BrandPages {
  constructor(private readonly brands: Brands) {}

  @Get()
  @Needs('brands.view')
  async list(
    @Acting() actor: Actor,
    @Filter(filter) asked: z.output<typeof filter>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const brands = await this.brands.list(actor, asked, paging);
    return page('admin/brands/list', { title: 'Brands', brands, ...asked, mayChange: mayChange(actor) });
  }

  @Get('new')
  @Needs('brands.manage')
  blank(@Acting() actor: Actor): Reply {
    actor.requireAt('brands.manage', null);
    return page('admin/brands/new', { title: 'New brand' });
  }

  @Post('new')
  @Needs('brands.manage')
  create(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      newBrandForm,
      async ({ name, slug }) => {
        const brand = await this.brands.create(actor, parse(newBrand, { name, slug: slugFor(name, slug) }));
        return redirect(
          `/admin/brands/${brand.slug}`,
          "The brand is created. Give it to a site under that site's Settings.",
        );
      },
      () => this.blank(actor),
    );
  }

  @Get(':brand')
  @Needs('brands.view')
  async editor(@Acting() actor: Actor, @Param('brand') slug: string): Promise<Reply> {
    const brand = await this.brands.get(actor, slug);
    return page('admin/brands/editor', {
      title: brand.name,
      brand,
      values: brand,
      otherLanguages,
      mayChange: mayChange(actor),
    });
  }

  @Post(':brand')
  @Needs('brands.manage')
  @Uploads({ megabytes: MAX_PICTURE_BYTES / 2 ** 20, files: 2 })
  save(@Acting() actor: Actor, @Param('brand') slug: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      brandForm,
      async ({ logo, background, remove, ...fields }) => {
        const pictures = {
          logo: logo?.bytes ?? (remove.logo ? null : undefined),
          background: background?.bytes ?? (remove.background ? null : undefined),
        };
        await this.brands.update(actor, slug, fields, pictures);
        return redirect(`/admin/brands/${slug}`, 'The brand is saved, and guests see it now.');
      },
      () => this.editor(actor, slug),
    );
  }

  @Get(':brand/terms')
  @Needs('brands.view')
  async terms(@Acting() actor: Actor, @Param('brand') slug: string, @Paging(10) paging: PageRequest): Promise<Reply> {
    const brand = await this.brands.get(actor, slug);
    const versions = await this.brands.termsVersions(actor, slug, paging);
    return page('admin/brands/terms', { title: `Terms of ${brand.name}`, brand, versions });
  }

  @Post(':brand/archive')
  @Needs('brands.manage')
  async archive(@Acting() actor: Actor, @Param('brand') slug: string): Promise<Reply> {
    await this.brands.setArchived(actor, slug, true);
    return redirect(`/admin/brands/${slug}`, 'The brand is archived. Sites that have it keep it.');
  }

  @Post(':brand/restore')
  @Needs('brands.manage')
  async restore(@Acting() actor: Actor, @Param('brand') slug: string): Promise<Reply> {
    await this.brands.setArchived(actor, slug, false);
    return redirect(`/admin/brands/${slug}`, 'Sites can take this brand again.');
  }
}
