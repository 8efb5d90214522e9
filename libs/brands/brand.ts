import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Texts } from '#libs/languages';
import type { Instant } from '#libs/runtime';

@Table('brands')
export class Brand {
  @Key() id!: string;
  @Text() slug!: string;
  @Text() name!: string;
  /** As `#rrggbb`. */
  @Text() colour!: string;
  @Json() welcome!: Texts;
  @Json() terms!: Texts;
  /** Counts up with each change to the terms. 0 stands for Foyer's standard terms. */
  @Whole() termsVersion!: number;
  @Text() landingUrl!: string | null;
  @Text() logoId!: string | null;
  @Text() backgroundId!: string | null;
  @Whole() createdAt!: Instant;
  @Whole() archivedAt!: Instant | null;
}

/** A brand's terms as they once read. Never changed, since logins record the version that a guest accepted. */
@Table('brand_terms')
export class BrandTerms {
  @Key() brandId!: string;
  @Key('bigint') version!: number;
  @Json() terms!: Texts;
  @Whole() createdAt!: Instant;
}
