import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE, SECOND } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { makeBatch } from '../support/vouchers.js';

const foyer = useFoyer();

async function voucher(plan: object = {}) {
  const batch = await makeBatch(foyer, { plan: await foyer.addPlan(plan) });
  const { id, code } = batch.vouchers[0]!;
  const status = async () => (await foyer.api.items(`/voucher-batches/${batch.id}/vouchers`))[0].status;
  const revoke = () => foyer.api.ok('post', `/vouchers/${id}/revoke`, { reason: 'test' });
  return { code, status, revoke };
}
const sessionsAt = ({ slug }: { slug: string }) => foyer.api.items(`/sessions?site=${slug}`);

describe('device limits', () => {
  it('fifty devices racing for a one-device voucher give one winner', async () => {
    const [hotel, { code }] = [await foyer.addHotel(), await voucher()];
    const guests = Array.from({ length: 50 }, () => hotel.guest());
    const replies = await Promise.all(guests.map((guest) => guest.postLogin('voucher', { code })));
    expect(replies.filter(({ status }) => status === 303)).toHaveLength(1);
    expect(replies.filter(({ status }) => status === 422)).toHaveLength(49);
    expect(guests.filter(({ online }) => online)).toHaveLength(1);
    expect(hotel.gateway.accounts()).toHaveLength(1);
  });

  it('hold across sites, restarts and logouts, and count a roaming device once', async () => {
    const [here, there, { code }] = [await foyer.addHotel(), await foyer.addHotel(), await voucher()];
    const phone = here.guest();
    await (await (await phone.logIn('voucher', { code })).follow()).submit('Log out');
    await foyer.restart();
    expect((await there.guest().logIn('voucher', { code })).status).toBe(422);
    expect((await there.guest({ mac: phone.mac }).logIn('voucher', { code })).status).toBe(303);
  });

  it("a second device gets what is left of the first one's time", async () => {
    const [hotel, { code }] = [await foyer.addHotel(), await voucher({ devices: 2 })];
    await hotel.guest().logIn('voucher', { code });
    foyer.clock.advance(40 * MINUTE);
    expect((await (await hotel.guest().logIn('voucher', { code })).follow()).text).toContain('20 minutes');
  });
});

describe('a failed login costs the guest nothing', () => {
  const codes = [110, 150, 151, 152, 153, 155, 156, 157, 158, 159, 160, 161, 162, 163, 164, 165, 166, 167, 168, 169];

  it.each(codes)('code %i gets words that say what to do, and leaves the voucher unused', async (gatewayCode) => {
    const [hotel, { code, status }] = [await foyer.addHotel(), await voucher()];
    hotel.gateway.faults.refuse('auth_login', gatewayCode, 2);
    const page = await hotel.guest().logIn('voucher', { code });
    expect([422, 503]).toContain(page.status);
    expect(page.alert).toMatch(/Please/);
    expect(await status()).toBe('unused');
    const [entry] = await foyer.api.items(`/audit?site=${hotel.slug}&action=login.failed`);
    expect(entry.details.gatewayCode).toBe(gatewayCode);

    hotel.gateway.faults.clear();
    expect((await hotel.guest().logIn('voucher', { code })).status).toBe(303);
    await foyer.settle();
    expect(hotel.gateway.accounts()).toHaveLength(1);
  });

  it('a wrong secret admits nobody, and shows no secret anywhere', async () => {
    const [hotel, { code }] = [await foyer.addHotel({ gateway: { secret: 'not-the-secret' } }), await voucher()];
    const page = await hotel.guest().logIn('voucher', { code });
    expect(page.status).toBe(503);
    const seen = [
      page.html.replace(code, ''),
      ...foyer.logged,
      JSON.stringify(await foyer.api.items(`/audit?site=${hotel.slug}`)),
    ].join();
    for (const secret of ['not-the-secret', 'the-login-secret', 'the-api-password', code])
      expect(seen.includes(secret), secret).toBe(false);
  });

  it('a gateway that is down gives the form again with 503', async () => {
    const [hotel, { code, status }] = [await foyer.addHotel(), await voucher()];
    const form = await hotel.guest().arrive();
    await hotel.gateway.faults.down();
    const page = await form.submit('[name=code]', { code });
    expect([page.status, page.headers.get('retry-after')]).toEqual([503, '5']);
    expect(page.dom.querySelector('[name=code]')?.getAttribute('value')).toBe(code);
    expect(await status()).toBe('unused');
  });

  it('a gateway that hangs is given up on, while another hotel is served', async () => {
    const [sick, well, { code }] = [await foyer.addHotel(), await foyer.addHotel(), await voucher()];
    sick.gateway.faults.hang();
    const waiting = sick.guest().arrive();
    const served = well.guest().logIn('voucher', { code });
    expect((await Promise.race([waiting, served])).status).toBe(303);
    expect((await waiting).alert).toContain('not answering');
    await sick.gateway.faults.up();
  });
});

describe('an unknown outcome is looked into before anything is repeated', () => {
  it.each([
    ['loseReply', 'account_add', 1],
    ['loseRequest', 'account_add', 1],
    ['loseReply', 'auth_login', 1],
    ['loseRequest', 'auth_login', 1],
  ] as const)('%s of %s still gets the guest online, with one account', async (fault, op, accounts) => {
    const [hotel, { code }] = [await foyer.addHotel(), await voucher()];
    const guest = hotel.guest();
    hotel.gateway.faults[fault](op);
    expect((await guest.logIn('voucher', { code })).status).toBe(303);
    expect(guest.online).toBe(true);
    expect(hotel.gateway.accounts()).toHaveLength(accounts);
    expect(guest.device.account?.loginCount).toBe(1);
  });

  async function leftOpen(fault: 'loseReply' | 'loseRequest') {
    const [hotel, made] = [await foyer.addHotel(), await voucher()];
    const guest = hotel.guest();
    hotel.gateway.faults[fault]('auth_login');
    hotel.gateway.faults.refuse('device_status', 98);
    expect((await guest.logIn('voucher', { code: made.code })).status).toBe(503);
    await foyer.restart();
    return { hotel, guest, ...made };
  }

  it('a job confirms a login that worked unseen', async () => {
    const { hotel, guest, status } = await leftOpen('loseReply');
    await foyer.settle(31 * SECOND);
    expect([guest.online, await status()]).toEqual([true, 'active']);
    expect(await sessionsAt(hotel)).toHaveLength(1);
  });

  it('a job frees the place of a login that never happened', async () => {
    const { hotel, code, status } = await leftOpen('loseRequest');
    await foyer.settle(31 * SECOND);
    expect([await status(), hotel.gateway.accounts()]).toEqual(['unused', []]);
    expect((await hotel.guest().logIn('voucher', { code })).status).toBe(303);
  });

  it.each(['loseReply', 'loseRequest'] as const)('the same device resumes at once after %s', async (fault) => {
    const { hotel, guest, code } = await leftOpen(fault);
    expect((await guest.postLogin('voucher', { code })).status).toBe(303);
    expect([guest.online, hotel.gateway.accounts().length, (await sessionsAt(hotel)).length]).toEqual([true, 1, 1]);
  });

  it('an account that the gateway has lost is made again', async () => {
    const [hotel, { code }] = [await foyer.addHotel(), await voucher()];
    const guest = hotel.guest();
    await guest.logIn('voucher', { code });
    await hotel.gateway.faults.reboot();
    hotel.gateway.dropAccounts();
    expect((await guest.arrive()).status).toBe(303);
    expect(guest.online).toBe(true);
  });

  it.each([-3 * HOUR, 3 * HOUR])("a gateway's clock that is %i ms out changes nothing", async (skew) => {
    const [hotel, { code }] = [await foyer.addHotel({}, { quirks: { validUntilEndsSession: true } }), await voucher()];
    hotel.gateway.faults.skewClock(skew);
    const guest = hotel.guest();
    await guest.logIn('voucher', { code });
    foyer.clock.advance(59 * MINUTE);
    expect(guest.online).toBe(true);
    foyer.clock.advance(2 * MINUTE);
    expect(guest.online).toBe(false);
  });
});

describe('the end of a pass', () => {
  it("logs its devices out and deletes their accounts, and no one else's", async () => {
    const [hotel, { code, status }] = [await foyer.addHotel(), await voucher({ devices: 2 })];
    hotel.gateway.addAccount({ userId: 'foyer-made-by-hand', password: 'x', creator: 'foyer', planName: 'Basic' });
    const guests = [hotel.guest(), hotel.guest()];
    for (const guest of guests) await guest.logIn('voucher', { code });
    await foyer.settle(HOUR + SECOND);
    await foyer.settle(HOUR);
    expect(guests.map(({ online }) => online)).toEqual([false, false]);
    expect(hotel.gateway.accounts().map(({ userId }) => userId)).toEqual(['foyer-made-by-hand']);
    expect([await status(), await sessionsAt(hotel)]).toEqual(['expired', []]);
  });

  it('reaches a gateway that was down, after a restart', async () => {
    const [hotel, { code, revoke }] = [await foyer.addHotel(), await voucher()];
    const guest = hotel.guest();
    await guest.logIn('voucher', { code });
    await hotel.gateway.faults.down();
    await revoke();
    await foyer.settle();
    await foyer.restart();
    await hotel.gateway.faults.up();
    await foyer.settle(MINUTE);
    expect([guest.online, hotel.gateway.accounts()]).toEqual([false, []]);
  });

  it('spares a device that has since come online under another pass', async () => {
    const [hotel, first, second] = [await foyer.addHotel(), await voucher(), await voucher()];
    const guest = hotel.guest();
    await guest.logIn('voucher', { code: first.code });
    await guest.postLogin('voucher', { code: second.code });
    await first.revoke();
    await foyer.settle();
    expect([guest.online, hotel.gateway.accounts().length]).toEqual([true, 1]);
    await second.revoke();
    await foyer.settle();
    expect(guest.online).toBe(false);
  });

  it('catches a device that the gateway was just letting in', async () => {
    const [hotel, { code, revoke }] = [await foyer.addHotel(), await voucher()];
    const guest = hotel.guest();
    const held = hotel.gateway.faults.hold('auth_login');
    const login = guest.logIn('voucher', { code });
    await held.reached;
    await revoke();
    await foyer.settle();
    held.release();
    expect((await login).status).toBe(422);
    await foyer.settle();
    expect([guest.online, hotel.gateway.accounts()]).toEqual([false, []]);
  });

  it('an account that no slot owns is swept away', async () => {
    const hotel = await foyer.addHotel();
    hotel.gateway.addAccount({
      userId: 'foyer-lost',
      password: 'x',
      creator: 'foyer',
      planName: 'Basic',
      description: `Foyer ${hotel.id}`,
    });
    await foyer.settle();
    await foyer.settle(HOUR);
    expect(hotel.gateway.accounts()).toEqual([]);
  });
});

describe('sessions', () => {
  it('close when the device has left, but not because the gateway is silent', async () => {
    const [hotel, { code }] = [await foyer.addHotel(), await voucher({ devices: 2 })];
    const [stays, leaves] = [hotel.guest(), hotel.guest()];
    for (const guest of [stays, leaves]) await guest.logIn('voucher', { code });
    leaves.device.leave();
    hotel.gateway.faults.refuse('device_status', 98, 2);
    await foyer.settle(6 * MINUTE);
    expect(await sessionsAt(hotel)).toHaveLength(2);
    await foyer.settle(6 * MINUTE);
    expect(await sessionsAt(hotel)).toMatchObject([{ mac: stays.mac }]);
  });

  it('can be ended by staff of that site only', async () => {
    const [hotel, other, { code }] = [await foyer.addHotel(), await foyer.addHotel(), await voucher()];
    const guest = hotel.guest();
    await guest.logIn('voucher', { code });
    const [{ id }] = await sessionsAt(hotel);
    await (await foyer.apiAs('desk', [other])).delete(`/sessions/${id}`).expect(403);
    await (await foyer.apiAs('desk', [hotel])).delete(`/sessions/${id}`).expect(204);
    expect([guest.online, (await guest.arrive()).status]).toEqual([false, 200]);
  });

  it('a shutdown finishes the login under way', async () => {
    const [hotel, { code, status }] = [await foyer.addHotel(), await voucher()];
    const held = hotel.gateway.faults.hold('auth_login');
    const login = hotel.guest().logIn('voucher', { code });
    await held.reached;
    const restart = foyer.restart();
    setTimeout(() => held.release(), 100);
    expect((await login).status).toBe(303);
    await restart;
    expect(await status()).toBe('active');
  });
});

describe('sid-only admission', () => {
  it('makes no account, gives the gateway the time left, and ends with the pass', async () => {
    const hotel = await foyer.addHotel({ gateway: { admission: 'sid-only' } }, { quirks: { sidAloneAdmits: true } });
    const [guest, { code, revoke }] = [hotel.guest(), await voucher()];
    hotel.gateway.faults.refuse('auth_update', 98);
    expect((await guest.logIn('voucher', { code })).status).toBe(303);
    await foyer.settle();
    expect(hotel.gateway.accounts()).toEqual([]);
    expect(guest.device.secondsLeft).toBeGreaterThan(58 * 60);
    expect(guest.device.secondsLeft).toBeLessThanOrEqual(60 * 60);
    await revoke();
    await foyer.settle();
    expect(guest.online).toBe(false);
  });

  it('leaves the voucher unused on a gateway that wants credentials', async () => {
    const [hotel, { code, status }] = [await foyer.addHotel({ gateway: { admission: 'sid-only' } }), await voucher()];
    expect((await hotel.guest().logIn('voucher', { code })).status).not.toBe(303);
    expect(await status()).toBe('unused');
  });
});
