import { Body, Param, Query, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import {
  brandChanges,
  Brands,
  newBrand,
  pictureUse,
  type Brand,
  type BrandChanges,
  type BrandTerms,
  type NewBrand,
} from '#libs/brands';
import type { Pager } from '#libs/database';
import { MAX_PICTURE_BYTES } from '#libs/pictures';
import { field, found } from '#libs/problems';
import { readUpload } from '../http/bodies.js';
import { Acting, Api, Operation } from './rest/index.js';

const texts = z.record(z.string(), z.string());
const pictureId = z.string().nullable().describe('Served, without a key, at /pictures/<id>.');
const brand = z.object({
  id: z.string(),
  slug: z.string(),
  name: z.string(),
  colour: z.string(),
  welcome: texts,
  terms: texts,
  termsVersion: z.int(),
  landingUrl: z.string().nullable(),
  logoId: pictureId,
  backgroundId: pictureId,
  createdAt: field.time,
  archivedAt: field.time.nullable(),
});
const termsVersion = z.object({ version: z.int(), terms: texts, createdAt: field.time });
const filter = z.object({ archived: field.archived });

@Api()
export class BrandsApi {
  constructor(private readonly brands: Brands) {}

  @Operation('POST /brands', { needs: 'brands.manage', summary: 'Create a brand', body: newBrand, returns: brand })
  create(@Acting() actor: Actor, @Body() body: NewBrand): Promise<Brand> {
    return this.brands.create(actor, body);
  }

  @Operation('GET /brands', { needs: 'brands.view', summary: 'List brands', query: filter, lists: brand })
  list(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Pager<Brand> {
    return (page) => this.brands.list(actor, query, page);
  }

  @Operation('GET /brands/:brand', { needs: 'brands.view', summary: 'Read a brand', returns: brand })
  get(@Acting() actor: Actor, @Param('brand') slug: string): Promise<Brand> {
    return this.brands.get(actor, slug);
  }

  @Operation('PATCH /brands/:brand', {
    needs: 'brands.manage',
    summary: 'Change a brand',
    body: brandChanges,
    returns: brand,
  })
  update(@Acting() actor: Actor, @Param('brand') slug: string, @Body() body: BrandChanges): Promise<Brand> {
    return this.brands.update(actor, slug, body);
  }

  @Operation('GET /brands/:brand/terms', {
    needs: 'brands.view',
    summary: "List every version of a brand's terms",
    lists: termsVersion,
  })
  terms(@Acting() actor: Actor, @Param('brand') slug: string): Pager<BrandTerms> {
    return (page) => this.brands.termsVersions(actor, slug, page);
  }

  @Operation('PUT /brands/:brand/pictures/:use', {
    needs: 'brands.manage',
    summary: "Set a brand's logo or background",
    upload: ['image/png', 'image/jpeg', 'image/webp', 'image/gif', 'image/svg+xml'],
    returns: brand,
  })
  async setPicture(
    @Acting() actor: Actor,
    @Param('brand') slug: string,
    @Param('use') use: string,
    @Req() request: FastifyRequest,
  ): Promise<Brand> {
    actor.requireAt('brands.manage', null);
    return this.brands.update(actor, slug, {}, { [pictureNamed(use)]: await readUpload(request, MAX_PICTURE_BYTES) });
  }

  @Operation('DELETE /brands/:brand/pictures/:use', {
    needs: 'brands.manage',
    summary: "Remove a brand's logo or background",
    returns: brand,
  })
  removePicture(@Acting() actor: Actor, @Param('brand') slug: string, @Param('use') use: string): Promise<Brand> {
    return this.brands.update(actor, slug, {}, { [pictureNamed(use)]: null });
  }

  @Operation('POST /brands/:brand/archive', {
    needs: 'brands.manage',
    summary: 'Stop offering a brand to sites',
    returns: brand,
  })
  archive(@Acting() actor: Actor, @Param('brand') slug: string): Promise<Brand> {
    return this.brands.setArchived(actor, slug, true);
  }

  @Operation('POST /brands/:brand/restore', {
    needs: 'brands.manage',
    summary: 'Offer an archived brand again',
    returns: brand,
  })
  restore(@Acting() actor: Actor, @Param('brand') slug: string): Promise<Brand> {
    return this.brands.setArchived(actor, slug, false);
  }
}

function pictureNamed(use: string): z.output<typeof pictureUse> {
  return found(pictureUse.safeParse(use).data, 'picture: a brand has a logo and a background');
}
