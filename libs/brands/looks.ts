import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Caches, Database, type Cache } from '#libs/database';
import { languageCode, type Texts } from '#libs/languages';
import { field } from '#libs/problems';
import { Brand } from './brand.js';
import { colour } from './palette.js';

const STANDARD_COLOUR = '#1f4e5f';

/** The parts of its brand that a site may replace. */
export const lookOverrides = z.strictObject({
  colour: colour.optional(),
  welcome: z.record(languageCode, field.paragraphs(400)).optional(),
  landingUrl: field.webAddress.optional(),
});
export type LookOverrides = z.output<typeof lookOverrides>;

/** How one site's pages, slips and mail look and speak. */
export interface Look {
  colour: string;
  welcome: Texts;
  /** Empty for Foyer's standard terms. */
  terms: Texts;
  /** What a login records as accepted: `<brand>/<version>`, or `standard`. */
  termsVersion: string;
  landingUrl: string | null;
  logoId: string | null;
  backgroundId: string | null;
}

export function picturePath(id: string): string {
  return `/pictures/${id}`;
}

@Injectable()
export class Looks {
  private readonly brands: Cache<Brand>;

  constructor(db: Database, caches: Caches) {
    this.brands = caches.define('brands', (slug) => db.read.findOneBy(Brand, { slug }));
  }

  brand(slug: string): Promise<Brand | undefined> {
    return this.brands.get(slug);
  }

  async of(site: { brand: string | null; look: LookOverrides }): Promise<Look> {
    const brand = site.brand === null ? undefined : await this.brands.get(site.brand);
    return {
      colour: site.look.colour ?? brand?.colour ?? STANDARD_COLOUR,
      welcome: site.look.welcome ?? brand?.welcome ?? {},
      terms: brand?.terms ?? {},
      termsVersion: brand?.termsVersion ? `${brand.slug}/${brand.termsVersion}` : 'standard',
      landingUrl: site.look.landingUrl ?? brand?.landingUrl ?? null,
      logoId: brand?.logoId ?? null,
      backgroundId: brand?.backgroundId ?? null,
    };
  }
}
