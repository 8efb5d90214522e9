import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Audit, changes } from '#libs/audit';
import type { Actor } from '#libs/authority';
import {
  allOf,
  Caches,
  Database,
  numericCursor,
  pageOf,
  sql,
  type Page,
  type PageRequest,
  type Transaction,
} from '#libs/database';
import type { Texts } from '#libs/languages';
import { Conflict, found } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import { Brand, BrandTerms } from './brand.js';
import type { BrandChanges, NewBrand } from './brand-input.js';
import { Looks } from './looks.js';
import { Pictures, prepareUploads, type PictureUploads } from './pictures.js';

type Decision = (tx: Transaction, brand: Brand) => Partial<Brand> | Promise<Partial<Brand>>;

/** Brands belong to the chain, so changing one takes an actor who holds every site. */
@Injectable()
export class Brands {
  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly looks: Looks,
    private readonly pictures: Pictures,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async get(actor: Actor, slug: string): Promise<Brand> {
    actor.require('brands.view');
    return found(await this.looks.brand(slug), 'brand');
  }

  /** Every brand that a site can be given, by name. */
  offered(): Promise<Pick<Brand, 'slug' | 'name'>[]> {
    return this.db.read.all(sql`select slug, name from brands where archived_at is null order by name`);
  }

  async list(actor: Actor, { archived }: { archived: boolean }, page: PageRequest): Promise<Page<Brand>> {
    actor.require('brands.view');
    const brands = await this.db.read.select(
      Brand,
      sql`
      select * from brands where archived_at is ${archived ? sql`not null` : sql`null`} and slug > ${page.cursor ?? ''}
      order by slug limit ${page.limit + 1}`,
    );
    return pageOf(brands, page, ({ slug }) => slug);
  }

  /** Newest first. */
  async termsVersions(actor: Actor, slug: string, page: PageRequest): Promise<Page<BrandTerms>> {
    const { id } = await this.get(actor, slug);
    const before = numericCursor(page);
    const versions = await this.db.read.select(
      BrandTerms,
      sql`
      select * from brand_terms where ${allOf(sql`brand_id = ${id}`, before !== undefined && sql`version < ${before}`)}
      order by version desc limit ${page.limit + 1}`,
    );
    return pageOf(versions, page, ({ version }) => version);
  }

  async create(actor: Actor, input: NewBrand): Promise<Brand> {
    actor.requireAt('brands.manage', null);
    const { terms, ...fields } = input;
    const termsVersion = Object.keys(terms).length > 0 ? 1 : 0;
    const unset = { logoId: null, backgroundId: null, archivedAt: null };
    const brand: Brand = { ...input, ...unset, id: newId(), termsVersion, createdAt: this.clock.now() };
    await this.db.write(async (tx) => {
      if (!(await tx.insertIfNew(Brand, brand))) {
        throw new Conflict(`There is already a brand with the slug ${brand.slug}.`);
      }
      if (termsVersion > 0) await this.keepTerms(tx, brand.id, termsVersion, terms);
      await this.audit.record(tx, actor, {
        action: 'brand.created',
        subject: `brand:${brand.slug}`,
        details: { after: { ...fields, termsVersion } },
      });
    });
    return brand;
  }

  async update(
    actor: Actor,
    slug: string,
    { terms, ...fields }: BrandChanges,
    uploads: PictureUploads = {},
  ): Promise<Brand> {
    actor.requireAt('brands.manage', null);
    const pictures = await prepareUploads(uploads);
    return this.change(actor, slug, 'brand.updated', async (tx, brand) => {
      const changed: Partial<Brand> = { ...fields };
      for (const [use, picture] of pictures)
        changed[`${use}Id`] = await this.pictures.replace(tx, brand[`${use}Id`], picture);
      if (terms === undefined || isDeepStrictEqual(terms, brand.terms)) return changed;
      const termsVersion = brand.termsVersion + 1;
      await this.keepTerms(tx, brand.id, termsVersion, terms);
      return { ...changed, terms, termsVersion };
    });
  }

  /** Sites that have an archived brand keep it, and no other can take it. */
  setArchived(actor: Actor, slug: string, archived: boolean): Promise<Brand> {
    return this.change(actor, slug, archived ? 'brand.archived' : 'brand.restored', () => ({
      archivedAt: archived ? this.clock.now() : null,
    }));
  }

  private keepTerms(tx: Transaction, brandId: string, version: number, terms: Texts): Promise<void> {
    return tx.insert(BrandTerms, { brandId, version, terms, createdAt: this.clock.now() });
  }

  private async change(actor: Actor, slug: string, action: string, decide: Decision): Promise<Brand> {
    actor.requireAt('brands.manage', null);
    return this.db.write(async (tx) => {
      await tx.lock(`brand:${slug}`);
      const brand = found(await tx.findOneBy(Brand, { slug }), 'brand');
      const fields = await decide(tx, brand);
      // The terms can run to pages, and their version stands for them.
      const details = changes(brand, { ...fields, terms: undefined });
      await tx.update(Brand, { id: brand.id }, fields);
      await this.audit.record(tx, actor, { action, subject: `brand:${slug}`, details });
      await this.caches.changed(tx, 'brands');
      return { ...brand, ...details.after, terms: fields.terms ?? brand.terms };
    });
  }
}
