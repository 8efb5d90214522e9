import { identifier, joinSql, sql, type SqlValue, type Transaction } from '#libs/database';
import { addDays, instantAt, type Site } from '#libs/sites';
import type { Sale } from './sale.js';

/** Sums over entries of one currency. */
export interface Figures {
  /** The number of sales. */
  sales: number;
  /** The number of refunds and voids. */
  reversals: number;
  /** Sold, less taken back. */
  quantity: number;
  /** The money that went back, as a positive amount. */
  refunded: number;
  /** After refunds, tax included. */
  total: number;
  tax: number;
}

export const figureNames = ['sales', 'reversals', 'quantity', 'refunded', 'total', 'tax'] as const;

export function addFigures(sum: Figures, more: Figures): void {
  for (const name of figureNames) sum[name] += more[name];
}

function figuresOf({ kind, quantity, total, tax }: Sale): Figures {
  const sales = kind === 'sale' ? 1 : 0;
  return { sales, reversals: 1 - sales, quantity, refunded: sales ? 0 : Math.abs(total), total, tax };
}

/** Adds an entry to its day's totals, the site's, the seller's and the chain's, so that no report has to read the ledger itself. */
export async function addToTakings(tx: Transaction, site: Site, entry: Sale): Promise<void> {
  const { day, currency, plan, tender, seller } = entry;
  const key = { day, currency, plan: plan.slug, tender };
  const dayEnd = { day_ends_at: instantAt(site, addDays(day, 1)) };
  await add(tx, 'site_takings', { site_id: site.id, ...key, ...dayEnd, seller }, figuresOf(entry));
  await add(tx, 'seller_takings', { ...key, seller }, figuresOf(entry));
  await add(tx, 'chain_takings', { ...key, ...dayEnd }, figuresOf(entry));
}

async function add(tx: Transaction, table: string, key: Record<string, SqlValue>, figures: Figures): Promise<void> {
  const keyColumns = joinSql(Object.keys(key).map(identifier), ', ');
  const sums = figureNames
    .map(identifier)
    .map((name) => sql`${name} = ${identifier(table)}.${name} + excluded.${name}`);
  await tx.run(sql`
    insert into ${identifier(table)} (${keyColumns}, ${joinSql(figureNames.map(identifier), ', ')})
    values (${Object.values(key)}, ${figureNames.map((name) => figures[name])})
    on conflict (${keyColumns}) do update set ${joinSql(sums, ', ')}`);
}
