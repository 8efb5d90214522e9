import type { TestFoyer } from './foyer.js';

type Fields = { plan?: string; count?: number; sites?: string[]; [field: string]: unknown };

/** One voucher, good everywhere, on a new one-hour plan, unless the fields of `POST /voucher-batches` say otherwise. */
export async function makeBatch(foyer: TestFoyer, fields: Fields = {}) {
  const plan = fields.plan ?? (await foyer.addPlan());
  const { id } = await foyer.api.ok('post', '/voucher-batches', { name: 'Sample batch', count: 1, ...fields, plan });
  const vouchers: { id: string; code: string }[] = await foyer.api.items(`/voucher-batches/${id}/vouchers`);
  return { id: id as string, vouchers };
}

export async function makeVouchers(foyer: TestFoyer, fields: Fields = {}) {
  return (await makeBatch(foyer, fields)).vouchers;
}

export async function makeVoucher(foyer: TestFoyer, fields: Fields = {}) {
  return (await makeVouchers(foyer, fields))[0]!;
}
