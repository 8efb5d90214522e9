import { expect, it } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { makeVouchers } from '../support/vouchers.js';
const foyer = useFoyer();
it('a batch has as many codes as asked for', async () => {
  const v = await makeVouchers(foyer, { count: 250 });
  expect(new Set(v.map(({ code }) => code)).size).toBe(250);
  expect((await foyer.api.ok('post', `/vouchers/${v[0]!.id}/revoke`, { reason: 'x' })).status).toBe('revoked');
});
