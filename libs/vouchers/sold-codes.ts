import { sql, type Reader, type Transaction } from '#libs/database';
import { randomFormats, type RandomFormat } from './code-format.js';

/** The format of the codes that sales issue. */
export const SOLD = { format: 'standard', codeLength: randomFormats.standard.usualLength } as const;

/** Each sale is a batch, and those are too many to add up. The count is by site, so that two sites' sales share no row. */
export async function countSold(tx: Transaction, siteId: string, codes: number): Promise<void> {
  await tx.run(sql`
    insert into sold_codes (site_id, codes) values (${siteId}, ${codes})
    on conflict (site_id) do update set codes = sold_codes.codes + excluded.codes`);
}

/** How many codes of a format sales have ever issued. */
export async function soldCodes(reader: Reader, format: RandomFormat, codeLength: number): Promise<number> {
  if (format !== SOLD.format || codeLength !== SOLD.codeLength) return 0;
  const sold = await reader.one<{ codes: number | null }>(
    sql`select cast(sum(codes) as bigint) as codes from sold_codes`,
  );
  return sold?.codes ?? 0;
}
