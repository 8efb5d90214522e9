import { describe, expect, it, vi } from 'vitest';
import { MINUTE, SECOND } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { makeBatch } from '../support/vouchers.js';

const foyer = useFoyer();

const revoke = ({ id }: { id: string }) => foyer.api.ok('post', `/vouchers/${id}/revoke`, { reason: 'test' });

/** The logout for a revoked voucher waits at the gateway's door, while its device signs in with the next one. */
async function overtake({ sharesGateway = false } = {}) {
  const hotel = await foyer.addHotel();
  const { vouchers } = await makeBatch(foyer, { plan: await foyer.addPlan(), count: 3 });
  const [first, next, spare] = [vouchers[0]!, vouchers[1]!, vouchers[2]!];
  const guest = hotel.guest();
  await guest.logIn('voucher', { code: first.code });
  const slug = sharesGateway ? `${hotel.slug}-spa` : hotel.slug;
  if (sharesGateway) {
    const { apiUrl: url, apiPassword, certificateSha256 } = hotel.gateway;
    const site = { slug, name: 'Sample spa', timeZone: 'UTC', currency: 'EUR', methods: { voucher: {} } };
    const gateway = { url, apiPassword, certificateSha256, secret: hotel.gateway.gateway.settings.secret };
    await foyer.api.ok('post', '/sites', { ...site, gateway });
  }

  const logout = hotel.gateway.faults.hold('auth_logout');
  await revoke(first);
  const eviction = foyer.settle();
  await logout.reached;
  const login = await guest.post(`/login/${slug}`, { sid: guest.device.sid(), method: 'voucher', code: next.code });
  expect(login.status).toBe(303);
  const land = async () => {
    logout.release();
    await vi.waitUntil(() => !guest.online, 30_000);
    await eviction;
  };
  return { hotel, guest, next, spare, eviction, land };
}

describe('a logout that lands after the device has signed in again', () => {
  it.each([false, true])('is undone (at another site on the same gateway: %s)', async (sharesGateway) => {
    const { hotel, guest, land } = await overtake({ sharesGateway });
    await land();
    await foyer.settle(2 * SECOND);
    expect(guest.online).toBe(true);
    expect(hotel.gateway.accounts()).toHaveLength(1);
  });

  it('is undone when Foyer had stopped waiting for it', async () => {
    const { guest, eviction, land } = await overtake();
    await eviction;
    await land();
    await foyer.restart();
    await foyer.settle(MINUTE);
    expect(guest.online).toBe(true);
  });

  it('is undone under the same pass too', async () => {
    const [hotel, { vouchers }] = [await foyer.addHotel(), await makeBatch(foyer, { plan: await foyer.addPlan() })];
    const [guest, { code }] = [hotel.guest(), vouchers[0]!];
    await guest.logIn('voucher', { code });
    const [{ id }] = await foyer.api.items(`/sessions?site=${hotel.slug}`);
    const logout = hotel.gateway.faults.hold('auth_logout');
    const disconnection = foyer.api.ok('delete', `/sessions/${id}`);
    await logout.reached;
    expect((await guest.postLogin('voucher', { code })).status).toBe(303);
    logout.release();
    await disconnection;
    await foyer.settle(2 * SECOND);
    expect(guest.online).toBe(true);
    expect(await foyer.api.items(`/sessions?site=${hotel.slug}`)).toHaveLength(1);
  });

  it('stands if the new pass has ended as well', async () => {
    const { guest, next, land } = await overtake();
    await land();
    await revoke(next);
    await foyer.settle(MINUTE);
    expect(guest.online).toBe(false);
  });

  it('stands if staff free the device while it is being let back in', async () => {
    const { hotel, guest, land } = await overtake();
    await land();
    const [{ passId }] = await foyer.api.items(`/sessions?site=${hotel.slug}`);
    const visit = hotel.gateway.faults.hold('auth_init');
    const restoration = foyer.settle(2 * SECOND);
    await visit.reached;
    await foyer.api.ok('post', `/passes/${passId}/free-device`, { mac: guest.mac });
    visit.release();
    await restoration;
    await foyer.settle(MINUTE);
    expect([guest.online, hotel.gateway.accounts()]).toEqual([false, []]);
  });

  it('lets no other device back in', async () => {
    const { hotel, guest, spare, land } = await overtake();
    const neighbour = hotel.guest();
    await neighbour.logIn('voucher', { code: spare.code });
    await land();
    await hotel.gateway.faults.reboot();
    await foyer.settle(MINUTE);
    expect([guest.online, neighbour.online]).toEqual([true, false]);
  });
});
