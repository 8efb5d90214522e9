import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { Day, Site } from '#libs/sites';
import type { Issuer } from './receipt-details.js';

export const tenderNames = ['cash', 'card', 'complimentary', 'room', 'online'] as const;
export type Tender = (typeof tenderNames)[number];

export const saleKinds = ['sale', 'refund', 'void'] as const;

/** One entry of the ledger, with one receipt. A refund or a void is an entry of its own, with negative figures. */
@Table('sales')
export class Sale {
  @Key() id!: string;
  @Text() siteId!: string;
  /** From 1 at each site, without gaps. */
  @Whole() counter!: number;
  @Text() receiptNumber!: string;
  @Text() kind!: (typeof saleKinds)[number];
  /** The id of the sale that a refund or a void takes back. */
  @Text() reverses!: string | null;
  @Whole() at!: Instant;
  /** The site's own. */
  @Text() day!: Day;
  @Json() plan!: PlanTerms;
  @Whole() quantity!: number;
  @Whole() unitPrice!: number;
  @Whole() total!: number;
  /** Included in the total. */
  @Whole() tax!: number;
  @Text() currency!: string;
  @Json() issuer!: Issuer;
  @Text() tender!: Tender;
  /** How the tender's own books know the payment. */
  @Text() reference!: string | null;
  @Text() seller!: string;
  @Text() shiftId!: string | null;
  /** Whose pass was bought, in a sale without vouchers. */
  @Text() holder!: string | null;
  @Text() reason!: string | null;
  @Text() room!: string | null;
  @Text() note!: string | null;
  @Text() requestKey!: string | null;
}

export interface SaleDraft {
  site: Site;
  plan: PlanTerms;
  quantity: number;
  /** Minor units, tax included. */
  unitPrice: number;
  /** By default the site's. */
  currency?: string;
  tender: Tender;
  /** Unique across the chain. A second draft with the same key gives the first one's sale. */
  key: string;
  reference?: string;
  holder?: string;
  reason?: string;
  room?: string;
  note?: string;
}

export function receiptNumber(site: Site, counter: number): string {
  return `${site.slug.toUpperCase()}-${String(counter).padStart(6, '0')}`;
}
