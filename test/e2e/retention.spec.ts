import { expect, test } from 'vitest';
import { Verifier } from '#libs/audit';
import { Database, sql } from '#libs/database';
import { DAY, HOUR } from '#libs/runtime';
import { record } from '../support/audit.js';
import { useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';
import { tablesHolding } from '../support/traces.js';

const foyer = useFoyer();
const password = 'a long sample password';

/** A hotel where a member and a room's guest were online, and the desk sold a voucher with a note. */
async function busyHotel(name: string) {
  const plan = await foyer.addPlan({ prices: { EUR: 500 } });
  const included = await foyer.addPlan({ prices: { EUR: 0 } });
  const hotel = await foyer.addHotel({ methods: { member: {}, room: { plans: [included] } } });
  await foyer.api.ok('post', '/members', { username: `${name}-member`, password, plan });
  const staying = hotel.gateway.pms.checkIn({ room: '101', name: `${name}stayer` });
  const [phone, laptop] = [hotel.guest(), hotel.guest()];
  await phone.postLogin('member', { username: `${name}-member`, password });
  await laptop.postLogin('room', { room: '101', surname: staying.name });
  expect([phone.online, laptop.online]).toEqual([true, true]);
  await foyer.api.ok('post', '/sales', { site: hotel.slug, plan, tender: 'cash', note: `${name}-note` });
  hotel.gateway.pms.checkOut(staying);
  return { hotel, traces: [name, phone.mac, laptop.mac] };
}

test("each site's own periods apply, the chain still verifies, and sales keep their totals", async () => {
  const [strict, lenient] = [await busyHotel('strictly'), await busyHotel('leniently')];
  await record(foyer, {}, ...Array.from({ length: 120 }, () => ({ action: 'test.old', siteId: strict.hotel.id })));
  const month = { sessionDays: 30, auditDays: 30, idleMemberDays: 30, saleNoteDays: 30 };
  await foyer.api.ok('patch', `/sites/${strict.hotel.slug}/retention`, month);
  await foyer.settle(2 * HOUR);
  await foyer.settle(2 * HOUR);
  const totals = async () => (await foyer.api.items('/sales')).map(({ total }) => total);
  const held = await tablesHolding(foyer, ...lenient.traces);
  expect(held).toEqual(
    expect.arrayContaining(['audit_entries', 'members', 'sales', 'sessions', 'stay_guests', 'vouchers']),
  );

  await foyer.settle(29 * DAY);
  expect(await tablesHolding(foyer, ...strict.traces)).toEqual(held);
  const { head } = await foyer.get(Verifier).verify();

  await foyer.settle(2 * DAY);
  expect(await tablesHolding(foyer, ...strict.traces)).toEqual([]);
  expect(await foyer.api.items('/audit?action=test.old')).toEqual([]);
  expect(await tablesHolding(foyer, ...lenient.traces)).toEqual(
    expect.arrayContaining(held.filter((table) => table !== 'remembered_devices')),
  );
  expect(await totals()).toEqual([500, 500]);
  await foyer.api.ok('post', '/audit/verify', { head });
  await foyer.settle();
  expect(await foyer.api.ok('get', '/audit/seal')).toMatchObject({ lastCheck: { fault: null } });

  await foyer.settle(731 * DAY);
  expect(await tablesHolding(foyer, ...lenient.traces)).toEqual(['member_handles', 'member_words', 'members']);
  expect((await foyer.get(Verifier).verify()).fault).toBeNull();
});

test('a long table is swept whole, apart from sessions that are still open', async () => {
  const hotel = await foyer.addHotel({ methods: { free: { plan: await foyer.addPlan() } } });
  await hotel.guest().logIn('free');
  const [db, longAgo] = [foyer.get(Database), foyer.clock.now() - 400 * DAY];
  await db.write((tx) =>
    tx.run(sql`
      with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < 2500)
      insert into sessions (id, pass_id, slot_id, site_id, mac, method, started_at, check_at, ended_at)
      select '0-' || n, pass_id, slot_id, site_id, mac, method, ${longAgo}, 0, ${longAgo} from numbers, sessions where site_id = ${hotel.id}`),
  );
  await db.write((tx) => tx.run(sql`update sessions set started_at = ${longAgo} where site_id = ${hotel.id}`));
  await foyer.settle();
  expect(await db.read.all(sql`select ended_at from sessions where site_id = ${hotel.id}`)).toEqual([
    { endedAt: null },
  ]);
});

test("a site follows the chain's periods until an owner gives it its own", async () => {
  const hotel = await foyer.addHotel();
  const path = `/sites/${hotel.slug}/retention`;
  await foyer.api.ok('patch', '/retention', { sessionDays: 90 });
  const form = await (await signIn(foyer, 'owner')).get(`/admin${path}`);
  expect((await form.submit('Save periods', { auditDays: '1' })).alert).toContain('from 7 to 36500');
  await form.submit('Save periods', { auditDays: ' Forever', idleMemberDays: '1,095' });
  expect((await foyer.api.ok('get', path)).applied).toEqual({
    sessionDays: 90,
    auditDays: 'forever',
    idleMemberDays: 1095,
    saleNoteDays: 730,
  });
  expect((await foyer.api.ok('patch', path, { auditDays: null })).applied).toMatchObject({
    auditDays: 730,
    idleMemberDays: 1095,
  });
  await (await foyer.apiAs('manager')).patch(path, { auditDays: 7 }).expect(403);
});
