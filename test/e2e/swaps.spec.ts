import { describe, expect, it } from 'vitest';
import { Refusal } from '#libs/access';
import { ExtraProofs } from '#libs/guests';
import { MEGABYTE } from '#libs/languages';
import { DAY, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import type { Guest } from '../support/hotel.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const SWAP = 'Swap and connect';

async function fullPass(site = {}, plan = {}) {
  const hotel = await foyer.addHotel(site);
  const { code } = await makeVoucher(foyer, { plan: await foyer.addPlan(plan) });
  const old = hotel.guest();
  const status = await (await old.logIn('voucher', { code })).follow();
  const offerTo = (guest: Guest) => guest.logIn('voucher', { code });
  return { hotel, old, status, offerTo, fresh: hotel.guest() };
}

describe('a swap', () => {
  it('changes nothing until it is confirmed, then carries over the time and the data', async () => {
    const { old, fresh, offerTo } = await fullPass({}, { gatewayPlan: 'Metered', dataMegabytes: 100 });
    await foyer.settle(15 * MINUTE);
    old.device.use(30 * MEGABYTE);
    const offer = await offerTo(fresh);
    expect([offer.status, old.online, fresh.online]).toEqual([422, true, false]);
    expect(offer.text).toContain(old.mac.slice(-5));
    expect(offer.html).not.toContain(old.mac);

    const status = await (await offer.submit(SWAP)).follow();
    expect([old.online, fresh.online]).toEqual([false, true]);
    expect(status.text).toMatch(/45 minutes.*70 MB/);
    expect(fresh.device.bytesLeft).toBe(70 * MEGABYTE);
    expect((await old.arrive()).status).toBe(200);
  });

  it('counts once for a double tap', async () => {
    const { hotel, fresh, offerTo } = await fullPass({ knownDevices: { swapsPerDay: 2 } });
    const offer = await offerTo(fresh);
    const replies = await Promise.all([offer.submit(SWAP), offer.submit(SWAP)]);
    expect(replies.map(({ status }) => status)).toEqual([303, 303]);
    expect((await (await offerTo(hotel.guest())).submit(SWAP)).status).toBe(303);
  });

  it('gives one place to one of two devices that ask at once', async () => {
    const { hotel, offerTo } = await fullPass();
    const offers = [await offerTo(hotel.guest()), await offerTo(hotel.guest())];
    const replies = await Promise.all(offers.map((offer) => offer.submit(SWAP)));
    expect(replies.map(({ status }) => status).sort()).toEqual([303, 422]);
    expect(hotel.gateway.devices().filter(({ online }) => online)).toHaveLength(1);
  });

  it('is limited across the chain for 24 hours, even with an offer made earlier', async () => {
    const limit = { knownDevices: { swapsPerDay: 1 } };
    const { hotel, old, fresh, offerTo } = await fullPass(limit, { durationMinutes: 3000, devices: 2 });
    const lyon = await foyer.addHotel(limit);
    const second = hotel.guest();
    await offerTo(second);
    const earlier = await offerTo(fresh);
    await (await offerTo(lyon.guest())).submit(SWAP);
    await foyer.settle();
    expect([old.online, second.online]).toEqual([false, true]);

    const device = earlier.dom.querySelectorAll('[name=device]')[1]!.getAttribute('value')!;
    expect((await earlier.submit(SWAP, { device })).alert).toContain('as often as is allowed');
    expect((await offerTo(fresh)).text).toContain('as often as is allowed');
    await foyer.settle(DAY);
    expect((await (await offerTo(fresh)).submit(SWAP)).status).toBe(303);
  });

  it('shares its limit with Remove', async () => {
    const { hotel, status, fresh, offerTo } = await fullPass({ knownDevices: { swapsPerDay: 1 } });
    await (await (await status.click('Manage')).submit('Remove')).submit('Remove the device');
    const page = await (await (await offerTo(fresh)).follow()).click('Manage');
    expect(page.text).toContain('as often as is allowed');
    expect((await offerTo(hotel.guest())).text).not.toContain(SWAP);
  });

  it('costs nothing when the gateway fails it: the old device stays, and so does the swap', async () => {
    const { hotel, old, fresh, offerTo } = await fullPass({ knownDevices: { swapsPerDay: 1 } });
    hotel.gateway.faults.refuse('auth_login', 157);
    const failed = await (await offerTo(fresh)).submit(SWAP);
    await foyer.settle();
    expect([failed.status, old.online, fresh.online]).toEqual([503, true, false]);
    expect((await failed.submit(SWAP)).status).toBe(303);
    expect([old.online, fresh.online]).toEqual([false, true]);
  });

  it('is finished by the reconciler when the outcome was lost', async () => {
    const { hotel, old, fresh, offerTo } = await fullPass();
    const offer = await offerTo(fresh);
    hotel.gateway.faults.loseReply('auth_login');
    hotel.gateway.faults.refuse('device_status', 98);
    expect((await offer.submit(SWAP)).status).toBe(503);
    await foyer.settle(MINUTE);
    expect([old.online, fresh.online]).toEqual([false, true]);
  });

  it('needs the proof that this very visit earned, and a fresh one', async () => {
    const { hotel, old, fresh, offerTo } = await fullPass();
    const offer = await offerTo(fresh);
    const replies = [
      await offer.submit(SWAP, { sid: hotel.guest().device.sid() }),
      await offer.submit(SWAP, { proof: '' }),
    ];
    foyer.clock.advance(11 * MINUTE);
    replies.push(await offer.submit(SWAP));
    expect(replies.map(({ alert }) => alert)).toEqual(Array(3).fill('Please sign in again on this device.'));
    expect(old.online).toBe(true);
  });

  it('takes away the rights of the old ticket for good', async () => {
    const { old, fresh, status, offerTo } = await fullPass();
    await (await offerTo(fresh)).submit(SWAP);
    expect((await status.click('Manage')).location).toContain('/confirm');
    await (await offerTo(old)).submit(SWAP);
    expect((await status.click('Manage')).location).toContain('/confirm');
  });

  it('is not offered on a conference word, or where the site allows none', async () => {
    const { fresh, offerTo } = await fullPass({ knownDevices: { swapsPerDay: 0 } });
    const hotel = await foyer.addHotel();
    const redeemBy = new Date(foyer.clock.now() + DAY).toISOString();
    const { code } = await makeVoucher(foyer, { word: 'SAMPLESUMMIT', devices: 1, redeemBy, sites: [hotel.slug] });
    await hotel.guest().logIn('voucher', { code });
    for (const page of [await offerTo(fresh), await hotel.guest().logIn('voucher', { code })]) {
      expect(page.alert).toContain('already in use');
      expect(page.text).not.toContain(SWAP);
    }
  });

  it("waits, like a removal, for the extra proof that the pass's method demands", async () => {
    const { hotel, old, fresh, status, offerTo } = await fullPass();
    foyer.get(ExtraProofs).add('voucher', {
      partial: async ({ id }) => (id === hotel.id ? 'portal/methods/voucher' : undefined),
      check: async ({ id }, _pass, _device, { code }) =>
        id === hotel.id && code !== 'extra' ? new Refusal('wrong-code') : undefined,
    });
    const removal = await (await (await status.click('Manage')).submit('Remove')).submit('Remove the device');
    const swap = await (await offerTo(fresh)).submit(SWAP);
    expect([removal.status, swap.status, old.online]).toEqual([422, 422, true]);
    expect(swap.dom.querySelector('[name=code]')).not.toBeNull();
    expect((await swap.submit(SWAP, { code: 'extra' })).status).toBe(303);
  });
});
