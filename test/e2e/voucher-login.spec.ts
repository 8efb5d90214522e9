import { beforeAll, describe, expect, it } from 'vitest';
import { Passes, Refusal } from '#libs/access';
import { Database } from '#libs/database';
import { LoginMethods } from '#libs/logins';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { holderOf, TopUps, Vouchers } from '#libs/vouchers';
import { useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { makeBatch, makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
let hotel: Hotel;
beforeAll(async () => void (hotel = await foyer.addHotel()));

const inFuture = (ms: number) => new Date(foyer.clock.now() + ms).toISOString();
const read = (id: string) => foyer.api.ok('get', `/vouchers/${id}`);
const tryCode = (code: string, at = hotel) => at.guest().postLogin('voucher', { code });
async function online(code: string, at = hotel) {
  const guest = at.guest();
  expect((await guest.postLogin('voucher', { code })).alert).toBeUndefined();
  expect(guest.online).toBe(true);
  return guest;
}

describe('a voucher', () => {
  it("is unused, then active, then expired when its plan's time is up", async () => {
    const { id, code } = await makeVoucher(foyer);
    await foyer.settle(2 * HOUR);
    expect((await read(id)).status).toBe('unused');
    const guest = await online(` “${code.toLowerCase().replace('-', '–')}” `);
    expect((await read(id)).status).toBe('active');

    await foyer.settle(61 * MINUTE);
    expect([(await read(id)).status, guest.online]).toEqual(['expired', false]);
    expect((await tryCode(code)).status).toBe(422);
  });

  it('stays unused when the gateway refuses the device', async () => {
    const { id, code } = await makeVoucher(foyer);
    hotel.gateway.faults.refuse('auth_login', 150);
    expect((await tryCode(code)).status).not.toBe(303);
    await foyer.settle(2 * HOUR);
    expect(await read(id)).toMatchObject({ status: 'unused', startedAt: null });
    await online(code);
  });

  it('has one winner when fifty devices race for its one place', async () => {
    const { code } = await makeVoucher(foyer);
    const guests = Array.from({ length: 50 }, () => hotel.guest());
    await Promise.all(guests.map((guest) => guest.postLogin('voucher', { code })));
    expect(guests.filter((guest) => guest.online)).toHaveLength(1);
  });

  it('works only at its sites', async () => {
    const other = await foyer.addHotel();
    const { code } = await makeVoucher(foyer, { sites: [other.slug] });
    expect((await tryCode(code)).status).toBe(422);
    await online(code, other);
  });

  it('waits for its start, needs a first use by its date, and then runs its whole time', async () => {
    const plan = await foyer.addPlan({ durationMinutes: 600, devices: 2 });
    const dates = { validFrom: inFuture(HOUR), redeemBy: inFuture(2 * HOUR) };
    const [used, left] = (await makeBatch(foyer, { plan, count: 2, ...dates })).vouchers;
    expect((await tryCode(used!.code)).alert).toMatch(/not valid yet. It works from \w+ \d/);
    await foyer.settle(HOUR);
    await online(used!.code);

    await foyer.settle(2 * HOUR);
    await online(used!.code);
    expect((await tryCode(left!.code)).alert).toMatch(/expired on/);
    expect((await read(left!.id)).status).toBe('expired');
  });

  it('keeps the terms that its plan had when it was made', async () => {
    const plan = await foyer.addPlan();
    const { id, code } = await makeVoucher(foyer, { plan });
    await foyer.api.ok('patch', `/plans/${plan}`, { durationMinutes: 5 });
    await foyer.api.ok('post', `/plans/${plan}/archive`);
    await online(code);
    const { startedAt, endsAt } = await read(id);
    expect(Date.parse(endsAt) - Date.parse(startedAt)).toBe(HOUR);
  });

  it('works as stock only once sold, and is sold once', async () => {
    const { code } = await makeVoucher(foyer, { usable: 'once-sold' });
    expect((await tryCode(code)).alert).toMatch(/not been activated/);
    const sell = () => foyer.api.post('/sales', { site: hotel.slug, code, tender: 'cash' });
    expect((await Promise.all([sell(), sell()])).map(({ status }) => status).sort()).toEqual([201, 422]);
    await online(code);
  });

  it('gives its place to another device when staff free one', async () => {
    const { id, code } = await makeVoucher(foyer);
    const first = await online(code);
    expect((await foyer.api.ok('get', `/vouchers/${id}/usage`)).devices).toMatchObject([{ site: hotel.slug }]);
    await foyer.api.delete(`/vouchers/${id}/devices/nonsense`).expect(404);
    await foyer.api.delete(`/vouchers/${id}/devices/${first.mac.toLowerCase().replaceAll(':', '-')}`).expect(204);
    await foyer.settle();
    expect(first.online).toBe(false);
    await online(code);
  });
});

describe('revoking', () => {
  const revoke = (path: string) => foyer.api.ok('post', `${path}/revoke`, { reason: 'Lost' });

  it("takes a voucher's device offline and refuses its code", async () => {
    const { id, code } = await makeVoucher(foyer);
    const guest = await online(code);
    expect(await revoke(`/vouchers/${id}`)).toMatchObject({ status: 'revoked', revokeReason: 'Lost' });
    await foyer.settle();
    expect(guest.online).toBe(false);
    expect((await tryCode(code)).alert).toMatch(/cancelled/);
    await foyer.api.post(`/vouchers/${id}/extend`, { minutes: 5 }).expect(409);
  });

  it('a batch does so for every voucher, however far down', async () => {
    const { id, vouchers } = await makeBatch(foyer, { count: 450 });
    const guests = [await online(vouchers[0]!.code), await online(vouchers[449]!.code)];
    await revoke(`/voucher-batches/${id}`);
    expect((await tryCode(vouchers[7]!.code)).alert).toMatch(/cancelled/);
    await foyer.settle();
    expect(guests.map((guest) => guest.online)).toEqual([false, false]);
  });

  it('leaves nobody online whose login raced with it', async () => {
    const { vouchers } = await makeBatch(foyer, { count: 20 });
    const guests = vouchers.map(() => hotel.guest());
    await Promise.all(
      vouchers.flatMap(({ id, code }, index) => [
        guests[index]!.postLogin('voucher', { code }),
        new Promise((resolve) => setTimeout(resolve, index * 5)).then(() => revoke(`/vouchers/${id}`)),
      ]),
    );
    await foyer.settle();
    expect(guests.filter((guest) => guest.online)).toEqual([]);
  });
});

describe('extending', () => {
  const extend = (id: string, body: object) => foyer.api.post(`/vouchers/${id}/extend`, body);

  it('adds time before the first use, during it and after the end', async () => {
    const { id, code } = await makeVoucher(foyer);
    await extend(id, { minutes: 30 }).expect(200);
    const guest = await online(code);
    const { startedAt, endsAt } = (await extend(id, { minutes: 30 })).body;
    expect(Date.parse(endsAt) - Date.parse(startedAt)).toBe(2 * HOUR);
    await foyer.settle();
    await foyer.settle(110 * MINUTE);
    expect(guest.online).toBe(true);

    await foyer.settle(DAY);
    expect((await extend(id, { minutes: 10 })).body.status).toBe('active');
    await online(code);
  });

  it('a voucher that missed its date needs a new date', async () => {
    const { id, code } = await makeVoucher(foyer, { redeemBy: inFuture(HOUR) });
    await foyer.settle(2 * HOUR);
    await extend(id, { minutes: 10 }).expect(422);
    await extend(id, { redeemBy: inFuture(HOUR) }).expect(200);
    await online(code);
  });
});

describe('a chosen word', () => {
  const event = (word: string, fields = {}) => ({ word, devices: 2, redeemBy: inFuture(DAY), ...fields });

  it("admits its number of devices until its end, whatever the plan's duration", async () => {
    const { id } = await makeVoucher(foyer, event('Sample Summit 27'));
    const guests = [await online('samplesummit27'), await online('SAMPLE-SUMMIT-27')];
    expect((await tryCode('samplesummit27')).status).toBe(422);
    expect(await foyer.get(Vouchers).isShared({ holder: holderOf(id) })).toBe(true);
    await foyer.settle(23 * HOUR);
    expect(guests.map((guest) => guest.online)).toEqual([true, true]);
    await foyer.settle(2 * HOUR);
    expect(guests.map((guest) => guest.online)).toEqual([false, false]);
  });

  it('looks like any wrong code at a site where it is not good', async () => {
    await makeVoucher(foyer, event('Elsewhere 2027', { sites: [(await foyer.addHotel()).slug] }));
    expect((await tryCode('Elsewhere 2027')).alert).toBe((await tryCode('Nowhere 2027')).alert);
  });

  it('can be taken again only after its end, and then starts afresh', async () => {
    const first = await makeVoucher(foyer, event('Annual Meeting', { devices: 1 }));
    await online('annual meeting');
    await expect(makeVoucher(foyer, event('ANNUAL-MEET1NG'))).rejects.toThrow(/422.*is in use/);

    await foyer.settle(2 * DAY);
    const second = await makeVoucher(foyer, event('Annual Meeting', { devices: 1 }));
    await online('annual meeting');
    expect([(await read(first.id)).status, (await read(second.id)).status]).toEqual(['expired', 'active']);
    await foyer.api.post(`/vouchers/${first.id}/extend`, { minutes: 60 }).expect(409);
  });

  it('counts as a weak guess, which a random code does not', async () => {
    const looksWeak = (code: string) =>
      foyer.get(LoginMethods).find('voucher')!.looksWeak!({ form: { code }, visit: undefined as never });
    expect([looksWeak('Annual Meeting'), looksWeak((await makeVoucher(foyer)).code)]).toEqual([true, false]);
  });
});

describe('a voucher spent as a top-up', () => {
  it('is spent once, opens no pass of its own, and gives its time back if revoked', async () => {
    const [base, extra] = (await makeBatch(foyer, { count: 2 })).vouchers;
    await online(base!.code);
    const { endsAt } = await read(base!.id);
    const spend = (code: string) =>
      foyer.get(Database).write(async (tx) => {
        const pass = (await foyer.get(Passes).lock(tx, holderOf(base!.id)))!;
        const worth = await foyer.get(TopUps).spend(tx, {}, code, { pass, siteId: hotel.id });
        if (worth instanceof Refusal) return worth.reason;
        await foyer
          .get(Passes)
          .amend(tx, {}, pass, { endsAt: pass.endsAt! + worth.durationMinutes * MINUTE }, 'top-up');
        return 'spent';
      });
    expect((await Promise.all([spend(extra!.code), spend(extra!.code)])).sort()).toEqual(['spent', 'voucher-spent']);
    expect(await spend(base!.code)).toBe('voucher-used');
    expect((await tryCode(extra!.code)).alert).toMatch(/top-up/);

    await foyer.api.ok('post', `/vouchers/${extra!.id}/revoke`, { reason: 'Refunded' });
    expect((await read(base!.id)).endsAt).toBe(endsAt);
  });
});
