import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';

const foyer = useFoyer();
const freeHotel = async (fields = {}, options = {}) =>
  foyer.addHotel({ methods: { free: { plan: await foyer.addPlan() } }, ...fields }, options);

describe('a login', () => {
  it('takes three gateway calls, and ends on a status page with the time left', async () => {
    const hotel = await freeHotel();
    const guest = hotel.guest({ wants: 'http://news.example/today' });
    await hotel.guest().arrive();
    hotel.gateway.calls.length = 0;

    const reply = await guest.logIn('free');
    expect(reply.status).toBe(303);
    expect(guest.online).toBe(true);
    expect(hotel.gateway.calls.map(({ op }) => op)).toEqual(['sid_get', 'account_add', 'auth_login']);
    const status = await reply.follow();
    expect(status.text).toContain('You are online');
    expect(status.text).toContain('1 hour');
    expect(status.dom.querySelector('a.button')?.getAttribute('href')).toBe('http://news.example/today');
    expect(await foyer.api.items(`/sessions?site=${hotel.slug}`)).toMatchObject([{ site: hotel.slug, mac: guest.mac }]);
  });

  it('works with the SID alone, under any spelling of the address', async () => {
    const hotel = await freeHotel();
    const guest = hotel.guest();
    for (const query of ['/?sid=', '?SID=', '?from=lobby?Sid=']) {
      expect((await guest.get(`/login/${hotel.slug}${query}${guest.device.sid()}`)).status).toBe(200);
    }
    expect((await guest.postLogin('free')).status).toBe(303);
    expect(guest.online).toBe(true);
  });

  it('believes nothing that a request says about its device', async () => {
    const hotel = await freeHotel();
    const [guest, other] = [hotel.guest(), hotel.guest()];
    const othersField = (await other.arrive()).dom.querySelector('[name=visit]')!.getAttribute('value')!;
    await guest.postLogin('free', { visit: othersField, client_mac: other.mac, mac: other.mac });
    expect([guest.online, other.online]).toEqual([true, false]);
    expect(await foyer.api.items(`/sessions?site=${hotel.slug}`)).toMatchObject([{ mac: guest.mac }]);
  });

  it('gives one pass and one session for a double tap', async () => {
    const hotel = await freeHotel();
    const form = await hotel.guest().arrive();
    const replies = await Promise.all([1, 2, 3].map(() => form.submit('free Wi-Fi')));
    expect(replies.map(({ status }) => status)).toEqual([303, 303, 303]);
    expect(hotel.gateway.calls.filter(({ op }) => op === 'auth_login')).toHaveLength(1);
    expect(hotel.gateway.accounts()).toHaveLength(1);
  });

  it("offers a location's own methods, and refuses the site's there", async () => {
    const hotel = await freeHotel({ locations: [{ index: 3, name: 'Ballroom', methods: { radius: {} } }] });
    const guest = hotel.guest({ location: 'Ballroom' });
    const methods = (await guest.arrive()).dom
      .querySelectorAll('[name=method]')
      .map((field) => field.getAttribute('value'));
    expect(methods).toEqual(['radius']);
    expect((await guest.postLogin('free')).status).toBe(422);
    expect(guest.online).toBe(false);
  });

  it('logs out, and then shows the form again', async () => {
    const hotel = await freeHotel();
    const guest = hotel.guest();
    const status = await (await guest.logIn('free')).follow();
    expect((await (await status.submit('Log out')).follow()).text).toContain('logged out');
    expect(guest.online).toBe(false);
    expect((await guest.arrive()).status).toBe(200);
    expect((await guest.logIn('free')).status).toBe(303);
    expect(guest.online).toBe(true);
  });
});

describe('the form', () => {
  it('is one small request under a strict policy, and keeps markup as text', async () => {
    const methods = { voucher: {}, member: {}, radius: {}, free: { plan: await foyer.addPlan() } };
    const hotel = await foyer.addHotel({ methods, name: '<script>"&', look: { welcome: { en: '<img src=x>' } } });
    const page = await hotel.guest().arrive();
    expect(gzipSync(page.bytes).length).toBeLessThan(10_000);
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'");
    expect(page.headers.has('set-cookie')).toBe(false);
    expect(page.dom.querySelectorAll('script, img, link[rel=stylesheet]')).toEqual([]);
    expect(page.text).toContain('<img src=x>');
    expect((await page.click('Read the terms')).text).toContain('Use it lawfully');
  });

  it.each([
    ['missing', ''],
    ['stale', `?sid=${'0'.repeat(32)}`],
    ['misshapen', '?sid=short'],
  ])('leads back through the gateway, without a redirect, when the SID is %s', async (_, query) => {
    const hotel = await freeHotel();
    const page = await hotel.guest().get(`/login/${hotel.slug}${query}`);
    expect(page.status).toBe(422);
    const form = await (await page.click('Go to the sign-in page')).follow();
    expect(form.dom.querySelector('[name=sid]')).not.toBeNull();
  });

  it('leads back when the SID goes stale between the form and the post', async () => {
    const hotel = await freeHotel();
    const form = await hotel.guest().arrive();
    hotel.gateway.expireSids();
    const page = await form.submit('free Wi-Fi');
    expect([page.status, page.dom.querySelector('a.button')?.getAttribute('href')]).toEqual([
      422,
      hotel.gateway.loginUrl,
    ]);
  });
});

describe('free access', () => {
  it("is given once for each device and day of the site's", async () => {
    const hotel = await freeHotel({ timeZone: 'Asia/Tokyo' });
    foyer.clock.set(Math.ceil(foyer.clock.now() / DAY) * DAY + 12 * HOUR); // 21:00 in Tokyo
    const guest = hotel.guest();
    await guest.logIn('free');
    await foyer.settle(61 * MINUTE);
    expect(guest.online).toBe(false);
    expect((await guest.logIn('free')).alert).toContain('free Wi-Fi for today');

    await foyer.settle(2 * HOUR);
    expect((await guest.logIn('free')).status).toBe(303);
  });
});

describe('RADIUS', () => {
  it('honours time, volume and plan, and has the gateway do the accounting', async () => {
    const hotel = await foyer.addHotel({ methods: { radius: {} } });
    const attributes = {
      'Session-Timeout': 1800,
      'Antlabs-User-Group-Name': 'Metered',
      'Acct-Session-Octets': 1000,
      'Acct-Session-Gigawords': 1,
    };
    hotel.gateway.radius.addUser('crew7', 'p@ss wörd', attributes);
    const guest = hotel.guest();
    expect((await guest.logIn('radius', { username: 'crew7', password: 'wrong' })).status).toBe(422);

    const status = await (await guest.logIn('radius', { username: ' crew7 ', password: 'p@ss wörd' })).follow();
    expect(status.text).toContain('30 minutes');
    expect(guest.device.account).toMatchObject({ creator: 'radius', billingId: 'crew7', planName: 'Metered' });
    expect(guest.device.bytesLeft).toBe(2 ** 32 + 1000);
    await foyer.settle(31 * MINUTE);
    expect(guest.online).toBe(false);
  });

  it("falls back on the site's plan, and blames no guest for a server that is not set up", async () => {
    const hotel = await foyer.addHotel({
      methods: { radius: { plan: await foyer.addPlan({ gatewayPlan: 'Premium' }) } },
    });
    hotel.gateway.radius.addUser('crew8', 'secret', {});
    const guest = hotel.guest();
    hotel.gateway.radius.state = 'unknown-gateway';
    expect((await guest.logIn('radius', { username: 'crew8', password: 'secret' })).status).toBe(503);
    hotel.gateway.radius.state = 'up';
    await guest.logIn('radius', { username: 'crew8', password: 'secret' });
    expect(guest.device.account?.planName).toBe('Premium');
  });
});

describe('bad input', () => {
  const form = 'application/x-www-form-urlencoded';

  it.each([
    ['no body', undefined, undefined, 422],
    ['no method', form, 'sid=SID', 422],
    ['an unknown method', form, 'sid=SID&method=constructor', 422],
    ['a repeated field', form, 'sid=SID&method=free&method=free', 422],
    ['a repeated SID', form, 'sid=SID&sid=SID&method=free', 422],
    ['an oversized field', form, `sid=SID&method=free&code=${'x'.repeat(5000)}`, 422],
    ['an oversized body', form, `sid=SID&code=${'x'.repeat(600_000)}`, 413],
    ['a NUL', form, 'sid=SID&method=free&code=a%00', 400],
    ['a broken encoding', form, 'sid=SID&method=free&code=%E0%A4%A', 400],
    ['ill-typed JSON', 'application/json', '{"sid":"SID","method":{"a":1}}', 422],
    ['another media type', 'text/plain', 'sid=SID&method=free', 422],
    ['multipart without a boundary', 'multipart/form-data', 'x', 422],
  ])('%s gets a clear refusal', async (_, type, body, status) => {
    const hotel = await freeHotel();
    const guest = hotel.guest();
    const headers: Record<string, string> = type ? { 'content-type': type } : {};
    const response = await fetch(`${foyer.url}/login/${hotel.slug}`, {
      method: 'POST',
      headers,
      body: body?.replaceAll('SID', guest.device.sid()),
    });
    expect(response.status).toBe(status);
    expect(await response.text()).toContain('role="alert"');
    expect(guest.online).toBe(false);
  });

  it.each([
    ['/login/nowhere?sid=x', 404],
    ['/login/a%00b', 400],
    ['/login/%E0%A4%A', 400],
    ['/login/SITE?sid=a&sid=b', 400],
    ['/login/SITE/status?ticket=forged.ticket', 422],
  ])('%s gets %i', async (path, status) => {
    const hotel = await freeHotel();
    expect((await hotel.guest().get(path.replace('SITE', hotel.slug))).status).toBe(status);
  });
});
