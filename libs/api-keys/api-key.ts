import type { Role, SiteScope } from '#libs/authority';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Instant } from '#libs/runtime';

@Table('api_keys')
export class ApiKey {
  @Key() id!: string;
  @Text() name!: string;
  @Text() digest!: string;
  /** The key's last characters, by which its owner can tell it from others. */
  @Text() hint!: string;
  @Text() role!: Role;
  @Json() siteIds!: SiteScope;
  @Text() createdBy!: string;
  @Whole() createdAt!: Instant;
  @Whole() revokedAt!: Instant | null;
}
