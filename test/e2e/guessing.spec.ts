import { describe, expect, it } from 'vitest';
import { MINUTE, SECOND } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { makeVouchers } from '../support/vouchers.js';

const foyer = useFoyer({ FOYER_TRUST_PROXY: '127.0.0.1' });
const times = <T>(count: number, act: () => Promise<T>) => Promise.all(Array.from({ length: count }, act));
const goodCode = async () => (await makeVouchers(foyer, { plan: await foyer.addPlan(), count: 1 }))[0]!.code;

describe('guessing', () => {
  it('stops a device after ten failures, even sent at once, says for how long, and spares its neighbours', async () => {
    const [hotel, code] = [await foyer.addHotel(), await goodCode()];
    const guesser = hotel.guest();
    const replies = await times(25, () => guesser.postLogin('voucher', { code: 'WRONG' }));
    expect(replies.filter(({ status }) => status === 422)).toHaveLength(10);

    await foyer.restart();
    const page = await guesser.postLogin('voucher', { code });
    expect(page.status).toBe(429);
    expect(page.alert).toMatch(/wait \d+ seconds/);
    expect(Number(page.headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await hotel.guest().logIn('voucher', { code: await goodCode() })).status).toBe(303);

    foyer.clock.advance(31 * SECOND);
    expect((await guesser.postLogin('voucher', { code: 'WRONG' })).status).toBe(422);
    expect((await guesser.postLogin('voucher', { code })).alert).toMatch(/wait (1 minute|5\d seconds)/);
    foyer.clock.advance(MINUTE);
    expect((await guesser.postLogin('voucher', { code })).status).toBe(303);
  });

  it('counts malformed tries', async () => {
    const guesser = (await foyer.addHotel()).guest();
    await times(5, () => guesser.postLogin('nonsense'));
    await times(5, () => guesser.postLogin('voucher', { code: ['A', 'B'] }));
    expect((await guesser.postLogin('voucher', { code: await goodCode() })).status).toBe(429);
  });

  it("guards an account against changing MACs, and spares the account's own device", async () => {
    const hotel = await foyer.addHotel();
    const member = { username: 'aimed-at', password: 'the right one' };
    await foyer.api.ok('post', '/members', { ...member, plan: await foyer.addPlan({ devices: 3 }) });
    const own = hotel.guest();
    await own.logIn('member', member);

    for (let guess = 0; guess < 10; guess++)
      await hotel.guest().postLogin('member', { username: 'AIMED-AT', password: 'guess' });
    expect((await hotel.guest().postLogin('member', member)).status).toBe(429);
    expect((await own.postLogin('member', member)).status).toBe(303);
    foyer.clock.advance(11 * SECOND);
    expect((await hotel.guest().postLogin('member', member)).status).toBe(303);
  });

  it('raises one alert for a surge at a site, and locks nobody out', async () => {
    const hotel = await foyer.addHotel({ methods: { voucher: {}, free: { plan: await foyer.addPlan() } } });
    await times(110, () => hotel.guest().postLogin('voucher', { code: 'WRONG' }));
    expect(await foyer.api.items(`/audit?site=${hotel.slug}&action=site.surge`)).toHaveLength(1);
    expect((await hotel.guest().logIn('voucher', { code: await goodCode() })).status).toBe(303);
    expect((await hotel.guest().logIn('free')).status).toBe(303);
  });
});

it('the audit log has the address that the trusted proxy saw, not one that the guest made up', async () => {
  const hotel = await foyer.addHotel();
  const guest = hotel.guest();
  guest.headers['x-forwarded-for'] = '192.0.2.66, 198.51.100.7';
  await guest.logIn('voucher', { code: await goodCode() });
  expect(await foyer.api.items(`/audit?site=${hotel.slug}&action=login.succeeded`)).toMatchObject([
    { actor: 'guest', outcome: 'success', address: '198.51.100.7', mac: guest.mac },
  ]);
});
