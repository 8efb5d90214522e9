import { expect, test } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';
import { signIn as signInStaff } from '../support/staff.js';

const foyer = useFoyer();

test('the desk charges vouchers to a room once, however often it clicks', async () => {
  const { hotel, plans, amounts } = await roomHotel(foyer, ['free']);
  const sale = { site: hotel.slug, plan: plans.fast, quantity: 2, tender: 'room', room: '0214' };
  await Promise.all([1, 2].map(() => foyer.api.post('/sales', sale).set('Idempotency-Key', 'one-click')));
  const { body } = await foyer.api.post('/sales', sale).set('Idempotency-Key', 'one-click');
  expect(amounts()).toEqual([1800]);
  expect((await hotel.guest().logIn('voucher', { code: body.vouchers[0].code })).status).toBe(303);
});

test('the desk cannot charge an empty room, a NO POST guest or past the cap, and a refused posting voids its sale', async () => {
  const { hotel, plans, pms, faults, amounts, sales } = await roomHotel(foyer, ['free'], { pms: { stayCap: 1000 } });
  pms.checkIn({ room: '7', name: 'Jones', noPost: true });
  const sell = async (room: string, quantity = 1) =>
    (await foyer.api.post('/sales', { site: hotel.slug, plan: plans.fast, quantity, tender: 'room', room })).body
      .detail;
  expect(await sell('999')).toContain('no such guest');
  expect(await sell('7')).toContain('NO POST');
  expect(await sell('214', 2)).toContain('cap');
  faults.refuse('pms_post', 98);
  expect(await sell('214')).toContain('void');
  expect((await sales()).map(({ total }) => total)).toEqual([-900, 900]);
  expect(amounts()).toEqual([]);
});

test('a refund says what to do in the PMS, and steps back to the earlier plan and then offline', async () => {
  const { signIn, plans, sales, stays, charges } = await roomHotel(foyer, ['fast', 'suite']);
  const { guest, reply } = await signIn({ plan: plans.fast });
  await (await (await reply.follow()).click('Upgrade')).submit('Upgrade');
  const [upgrade, first] = await sales();

  const refund = await foyer.api.ok('post', `/sales/${upgrade.id}/refund`, { reason: 'Too slow' });
  expect(refund.advice).toMatch(new RegExp(`€6.00.*room 214.*${(await charges())[0].reference}`));
  expect(await stays()).toMatchObject([{ plan: plans.fast }]);
  await foyer.api.ok('post', `/sales/${first.id}/refund`, { reason: 'Too slow' });
  await foyer.settle();
  expect(guest.online).toBe(false);
  expect((await (await signIn({}, guest)).reply.submit('Confirm')).status).toBe(303);
});

test('a manager waives a doubtful charge, which the desk and other sites may not', async () => {
  const { hotel, signIn, plans, faults, charges } = await roomHotel(foyer, ['fast']);
  faults.loseRequest('pms_post');
  const { guest } = await signIn({ plan: plans.fast });
  const [{ id, reference, stayId }] = await charges();
  const stranger = await foyer.apiAs('manager', [await foyer.addHotel()]);
  for (const api of [stranger, await foyer.apiAs('desk', [hotel])]) {
    expect((await api.post(`/room-charges/${id}/waive`, { reason: 'No' })).status).toBe(403);
  }
  expect([await stranger.items('/room-charges'), await stranger.items('/stays')]).toEqual([[], []]);

  const manager = await signInStaff(foyer, 'manager', [hotel]);
  const page = await manager.get('/admin/room-charges');
  expect(page.text).toContain(reference);
  expect((await (await page.submit('[name=reason]', { reason: 'Goodwill' })).follow()).text).toContain(
    'Nothing to settle',
  );
  expect((await manager.get(`/admin/stays/${stayId}`)).text).toMatch(/Smith.*Goodwill/);
  await foyer.settle();
  expect(guest.online).toBe(true);
});

test('reconciliation reads every page of the log, and names each difference', async () => {
  const { hotel, signIn, plans, pms, smith } = await roomHotel(foyer, ['fast']);
  for (let line = 0; line < 450; line++) pms.post(smith, { amount: 1, description: 'Gateway login' });
  for (const room of ['1', '2', '3', '4']) {
    pms.checkIn({ room, name: 'Smith' });
    await signIn({ room, plan: plans.fast });
  }
  const [, doubled, altered, lost] = pms.postings.slice(-4);
  pms.postings.splice(pms.postings.indexOf(lost!), 1, { ...doubled!, id: 9000 });
  altered!.amount = 9;

  const { lines, charged, logged } = await foyer.api.ok('get', `/sites/${hotel.slug}/reconciliation`);
  const own = lines.filter(({ finding }: { finding: string }) => finding !== 'not-from-foyer');
  expect(own).toMatchObject([
    { room: '2', finding: 'posted-twice' },
    { room: '3', finding: 'amount-differs' },
    { room: '4', finding: 'not-in-log' },
    { room: '1', finding: 'agrees' },
  ]);
  expect([lines.length, charged, logged]).toEqual([454, 3600, 450 + 2700 + 9]);

  const manager = await signInStaff(foyer, 'manager', [hotel]);
  const path = `/admin/room-charges/reconciliation?site=${hotel.slug}`;
  expect((await manager.get(path)).text).toContain('Logged twice');
  expect((await manager.get(`${path}&from=2020-01-01`)).text).toContain('at most 31 days');
});

test("the site's tab saves its settings, and says why a plan is not offered", async () => {
  const { hotel, plans } = await roomHotel(foyer, ['fast']);
  const manager = await signInStaff(foyer, 'manager', [hotel]);
  const form = await manager.get(`/admin/sites/${hotel.slug}/pms`);
  expect((await form.submit('Save', { stayCap: 'lots' })).status).toBe(422);
  const fields = {
    stayCap: '7,50',
    amountDecimals: '2',
    bill: 'on',
    'groupPlans.1.group': 'G7',
    'groupPlans.1.plan': plans.suite,
  };
  const saved = await (await form.submit('Save', fields)).follow();
  expect(saved.text).toContain('costs more than the cap');
  await saved.submit('Save');
  expect(await foyer.api.ok('get', `/sites/${hotel.slug}/pms`)).toMatchObject({
    stayCap: 750,
    amountDecimals: 2,
    bill: true,
    messages: false,
    groupPlans: [{ group: 'G7', plan: plans.suite }],
  });
});
