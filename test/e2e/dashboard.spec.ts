import { describe, expect, it } from 'vitest';
import { Session } from '#libs/access';
import { Database, sql } from '#libs/database';
import { DAY, HOUR, MINUTE, newId } from '#libs/runtime';
import { record } from '../support/audit.js';
import { useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const glance = (query = '', api = foyer.api) => api.ok('get', `/dashboard?${query}`);

describe('the dashboard', () => {
  it('leads an owner through the first steps, until a guest has been online', async () => {
    const owner = await signIn(foyer);
    expect((await owner.get('/admin')).dom.querySelector('main .primary')?.text).toBe('Add a site');
    expect((await (await signIn(foyer, 'desk')).get('/admin')).text).toContain('No sites yet');

    const hotel = await foyer.addHotel();
    await foyer.settle(5 * MINUTE);
    expect((await owner.get('/admin')).dom.querySelector('main table .primary')?.text).toBe('Create a plan');
    await hotel.guest().logIn('voucher', { code: (await makeVoucher(foyer)).code });
    expect((await owner.get('/admin')).text).not.toContain('first guest');
  });

  it("counts devices, logins, failures and revenue once each, and only at the actor's sites", async () => {
    const plan = await foyer.addPlan({ durationMinutes: 600, prices: { EUR: 500, JPY: 800 } });
    const paris = await foyer.addHotel({ methods: { voucher: {}, free: { plan } } });
    const [tokyo, other] = [await foyer.addHotel({ currency: 'JPY', timeZone: 'Asia/Tokyo' }), await foyer.addHotel()];
    foyer.clock.set((Math.floor(foyer.clock.now() / DAY) + 1) * DAY + 8 * HOUR);
    await paris.guest().logIn('free');
    await foyer.settle(2 * HOUR);
    for (const hotel of [paris, tokyo, other]) {
      const sale = await foyer.api.ok('post', '/sales', { site: hotel.slug, plan, quantity: 1, tender: 'cash' });
      const guest = hotel.guest();
      await guest.logIn('voucher', { code: 'WRONG' });
      await guest.logIn('voucher', { code: sale.vouchers[0].code });
    }
    await foyer.settle();
    await foyer.settle();

    const manager = await foyer.apiAs('manager', [paris, tokyo]);
    const both = await glance('', manager);
    expect(both).toMatchObject({
      timeZone: 'UTC',
      devicesOnline: 3,
      logins: {
        successesByMethod: [
          { name: 'voucher', total: 2 },
          { name: 'free', total: 1 },
        ],
        failuresByMethod: [{ name: 'voucher', total: 2 }],
        failuresByReason: [{ name: 'wrong-code', total: 2 }],
      },
      revenue: [
        { currency: 'EUR', total: 500 },
        { currency: 'JPY', total: 800 },
      ],
    });
    expect(both.logins.successesByMethod[1].counts.slice(-3)).toEqual([1, 0, 0]);
    expect((await glance()).logins.failuresByReason[0].total).toBe(3);
    expect((await manager.get(`/dashboard?site=${other.slug}`)).status).toBe(403);
    const page = await (await signIn(foyer, 'desk', [paris])).get('/admin');
    expect(page.text).not.toMatch(/true|false/);
    expect(page.text).toMatch(/Online now 2 .*Logins 2 .*Failures 1 .*€5\.00.*Unknown code/);

    await foyer.settle(2 * DAY);
    expect((await glance(`site=${tokyo.slug}`)).logins.successesByMethod).toEqual([]);
    const week = await glance(`site=${tokyo.slug}&period=week`);
    expect(week.logins.successesByMethod[0].counts).toEqual([0, 0, 0, 0, 1, 0, 0]);
    await foyer.settle(7 * DAY);
    expect(await foyer.get(Database).read.all(sql`select * from login_tallies`)).toEqual([]);
  });

  it('puts a gateway that is down first, and tells of a surge to those who hold the site', async () => {
    const [calm, troubled] = [await foyer.addHotel({ slug: 'a-calm' }), await foyer.addHotel({ slug: 'z-troubled' })];
    await troubled.gateway.faults.down();
    await record(foyer, {}, { action: 'site.surge', siteId: troubled.id, reason: 'failures' });
    await foyer.settle(5 * MINUTE);

    const { gateways, surges } = await glance();
    expect(gateways.down).toBe(1);
    expect(gateways.listed[0]).toMatchObject({ site: troubled.slug, health: { state: 'down' } });
    expect(surges).toMatchObject([{ site: troubled.slug, of: 'failures' }]);
    expect((await (await signIn(foyer)).get('/admin')).text).toMatch(/someone may be guessing.*Down Unreachable/);
    expect(await glance('', await foyer.apiAs('desk', [calm]))).toMatchObject({ surges: [], gateways: { down: 0 } });
  });

  it('takes a large number of devices from the last head count', async () => {
    const hotel = await foyer.addHotel();
    await hotel.guest().logIn('voucher', { code: (await makeVoucher(foyer)).code });
    await foyer.get(Database).write(async (tx) => {
      const real = await tx.one<Session>(sql`select * from sessions where site_id = ${hotel.id}`);
      await tx.insert(
        Session,
        Array.from({ length: 1200 }, () => ({ ...real!, id: newId() })),
      );
    });
    await foyer.settle(MINUTE);
    expect([(await glance()).devicesOnline, (await glance(`site=${hotel.slug}`)).devicesOnline]).toEqual([1201, 1201]);
  });
});
