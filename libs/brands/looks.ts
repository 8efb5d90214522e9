import { Injectable } from '@nestjs/common';
import { Caches, Database, type Cache } from '#libs/database';
import type { Texts } from '#libs/languages';
import { Brand } from './brand.js';
import type { LookOverrides } from './brand-input.js';
import { STANDARD_COLOUR } from './palette.js';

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

export function lookOf(brand: Brand | undefined, overrides: LookOverrides = {}): Look {
  const hasOwnTerms = brand !== undefined && Object.keys(brand.terms).length > 0;
  return {
    colour: overrides.colour ?? brand?.colour ?? STANDARD_COLOUR,
    welcome: { ...brand?.welcome, ...overrides.welcome },
    terms: brand?.terms ?? {},
    termsVersion: hasOwnTerms ? `${brand.slug}/${brand.termsVersion}` : 'standard',
    landingUrl: overrides.landingUrl ?? brand?.landingUrl ?? null,
    logoId: brand?.logoId ?? null,
    backgroundId: brand?.backgroundId ?? null,
  };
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
    return lookOf(site.brand === null ? undefined : await this.brands.get(site.brand), site.look);
  }
}
