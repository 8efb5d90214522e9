import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';
import { signIn, type StaffVisitor } from '../support/staff.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();

const search = async (staff: StaffVisitor, q: string) =>
  (await (await staff.get('/admin/sessions')).submit('[name=q]', { q })).follow();
const answers = async (q: string, api = foyer.api, site?: string) =>
  (await api.ok('post', '/search', { q, site })).answers;
const causes = async (q: string, api = foyer.api, site?: string) =>
  (await answers(q, api, site))[0].causes.map(({ code }: { code: string }) => code);

async function voucherInUse(terms = {}) {
  const hotel = await foyer.addHotel();
  const { code, id } = await makeVoucher(foyer, { plan: await foyer.addPlan(terms), sites: [hotel.slug] });
  const guest = hotel.guest();
  await guest.logIn('voucher', { code });
  return { hotel, guest, code, id, desk: await signIn(foyer, 'desk', [hotel]) };
}

describe('a search for a code', () => {
  it('says that its places are taken, and frees one', async () => {
    const { hotel, code, desk } = await voucherInUse();
    const second = hotel.guest();
    await second.logIn('voucher', { code });
    const page = await search(desk, ` ${code.toLowerCase()} `);
    expect(page.text).toMatch(/its one place is taken.*Device limit reached/);
    expect((await (await page.submit('Free the place')).follow()).text).toMatch(/left, with 0 of 1 devices/);
    expect((await second.logIn('voucher', { code })).status).toBe(303);
  });

  it('says that its time ran out, and extends it', async () => {
    const { guest, code, desk } = await voucherInUse();
    await foyer.settle(3 * HOUR);
    const page = await search(desk, code);
    expect(page.text).toMatch(/The time ran out 2 hours.* ago/);
    await page.submit('Extend');
    expect((await guest.logIn('voucher', { code })).status).toBe(303);
  });

  it('tells of spent data, a revocation, a missed date, the wrong hotel and a dead gateway', async () => {
    const { hotel, guest, code, id } = await voucherInUse({ gatewayPlan: 'Metered', dataMegabytes: 1 });
    guest.device.use(2 ** 20);
    await foyer.settle(MINUTE);
    expect(await causes(code)).toEqual(['data-used-up']);
    await foyer.api.ok('post', `/vouchers/${id}/revoke`, { reason: 'Lost' });
    expect(await causes(code)).toEqual(['voucher-revoked']);

    const redeemBy = new Date(foyer.clock.now() + HOUR).toISOString();
    const fresh = await makeVoucher(foyer, { redeemBy, sites: [hotel.slug] });
    expect(await causes(fresh.code)).toEqual(['unused']);
    expect(await causes(fresh.code, foyer.api, (await foyer.addHotel()).slug)).toEqual(['wrong-site']);
    await hotel.gateway.faults.down();
    await foyer.settle(DAY);
    expect(await causes(fresh.code, foyer.api, hotel.slug)).toEqual(['voucher-too-late', 'gateway-down']);
  });

  it('leaves the code in no URL, log, audit entry or answer', async () => {
    const { code, desk, hotel } = await voucherInUse();
    const page = await search(desk, code);
    const token = new URL(page.url).searchParams.get('asked')!;
    const traces = [page.url, Buffer.from(token.split('.')[0]!, 'base64url').toString(), foyer.logged.join()];
    traces.push(JSON.stringify([await answers(code), await foyer.api.items('/audit')]));
    for (const trace of traces) expect(trace.replaceAll('-', '')).not.toContain(code.replaceAll('-', ''));
    expect((await (await signIn(foyer, 'auditor', [hotel])).get(page.url)).html).not.toContain(code);
  });

  it("finds nothing for an auditor or another hotel's staff", async () => {
    const { code, guest } = await voucherInUse();
    const stranger = await foyer.apiAs('manager', [await foyer.addHotel()]);
    expect([await answers(code, await foyer.apiAs('auditor')), await answers(code, stranger)]).toEqual([[], []]);
    expect(await answers(guest.mac, stranger)).toMatchObject([{ causes: [{ code: 'unknown-device' }], tries: [] }]);
  });
});

describe('a search for a device', () => {
  it('takes any notation', async () => {
    const { guest } = await voucherInUse();
    const hex = guest.mac.replaceAll(':', '').toLowerCase();
    for (const q of [guest.mac, hex, hex.replace(/.{4}(?!$)/g, '$&.'), guest.mac.replaceAll(':', '-')])
      expect(await causes(q)).toEqual(['online']);
  });

  it('is reached from the latest failures, and ends the wait after too many tries', async () => {
    const hotel = await foyer.addHotel();
    const [guest, desk] = [hotel.guest(), await signIn(foyer, 'desk', [hotel])];
    for (let tries = 0; tries < 10; tries++) await guest.postLogin('voucher', { code: 'WRONG' });
    expect(await foyer.api.items(`/sites/${hotel.slug}/failed-logins`)).toHaveLength(10);

    const page = await (await (await search(desk, 'WRONG')).submit(guest.mac)).follow();
    expect(page.text).toMatch(/must wait another.*Unknown code\. Compare what the guest types/);
    await page.submit('Let it try now');
    expect((await guest.logIn('voucher', { code: (await makeVoucher(foyer)).code })).status).toBe(303);
  });

  it('tells everyone of a block, and offers only a manager to lift it', async () => {
    const { hotel, guest, desk } = await voucherInUse();
    await foyer.api.ok('post', '/device-blocks', { mac: guest.mac, site: hotel.slug, reason: 'Abuse' });
    const seen = (await search(desk, guest.mac)).text;
    expect(seen).toMatch(/is blocked at .*Abuse/);
    expect(seen).not.toContain('Unblock');
    const page = await search(await signIn(foyer, 'manager', [hotel]), guest.mac);
    expect((await (await page.submit('Unblock')).follow()).text).not.toContain('is blocked at');
  });
});

describe('a search', () => {
  it('for a member tells a wrong password from a disabled account', async () => {
    const hotel = await foyer.addHotel();
    const fields = { username: 'zoe', name: 'Zoë Sample', password: 'a sample password', plan: await foyer.addPlan() };
    const { id } = await foyer.api.ok('post', '/members', fields);
    await hotel.guest().logIn('member', { username: 'zoe', password: 'not the password' });
    expect((await search(await signIn(foyer, 'desk', [hotel]), 'ZOE')).text).toContain('Reset the password');
    await foyer.api.ok('patch', `/members/${id}`, { disabled: true });
    expect((await causes('zoe sam'))[0]).toBe('member-disabled');
  });

  it('for a room finds its stay at your own hotel, and tells of a check-out', async () => {
    const [own, other] = [await roomHotel(foyer, ['free']), await roomHotel(foyer, ['free'])];
    for (const { signIn } of [own, other]) await signIn();
    const desk = await foyer.apiAs('desk', [own.hotel]);
    expect(await answers('Room 0214', desk)).toMatchObject([{ kind: 'stay', causes: [{ code: 'live' }] }]);
    own.pms.checkOut('214');
    await foyer.settle(HOUR);
    expect(await causes('214', desk)).toEqual(['checked-out']);
  });

  it('for a receipt goes on to the voucher that it bought', async () => {
    const hotel = await foyer.addHotel();
    const order = { site: hotel.slug, plan: await foyer.addPlan(), quantity: 1, tender: 'cash' };
    const sale = await foyer.api.ok('post', '/sales', order);
    expect(await answers(sale.receiptNumber.toLowerCase())).toMatchObject([
      { kind: 'sale', id: sale.id },
      { kind: 'voucher', id: sale.vouchers[0].id, causes: [{ code: 'unused' }] },
    ]);
    expect(await answers(sale.receiptNumber, await foyer.apiAs('desk', [await foyer.addHotel()]))).toEqual([]);
  });

  it('takes odd text as text, and refuses too much of it', async () => {
    const staff = await signIn(foyer);
    for (const q of ['%', `'"<script>`, '🙂', '#', 'room ', '9'.repeat(30)])
      expect((await search(staff, q)).text).toContain('Nothing at your sites matches');
    expect((await search(staff, 'x'.repeat(201))).status).toBe(422);
  });
});
