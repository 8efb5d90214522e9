import { expect, it } from 'vitest';
import { bareGateway } from '../../../test/support/bare-gateway.js';
import type { SimulatorOptions } from '../index.js';

const successUrl = 'http://127.0.0.1:9/login/hotel';

async function lan(options: SimulatorOptions = {}) {
  const gateway = await bareGateway({ successUrl, ...options });
  async function open(path: string, form?: Record<string, string>, headers = {}) {
    const post = form && { method: 'POST', body: new URLSearchParams(form) };
    const response = await fetch(gateway.simulator.lanUrl + path, { redirect: 'manual', headers, ...post });
    return { status: response.status, next: response.headers.get('location') ?? '', html: await response.text() };
  }
  return { ...gateway, open };
}

it('a played device is caught, sent to the login page, and reaches the internet once admitted', async () => {
  const { simulator, open, call } = await lan();
  simulator.addAccount({ code: 'abc' });
  const { next: wanted } = await open('/play', { location: '2', mac: ' 02-00-5e-10-00-01 ' });
  const { next: preLogin } = await open(wanted);
  const [page, sid = ''] = (await open(preLogin)).next.split('?sid=');

  expect(page).toBe(successUrl);
  expect(await call('sid_get', { sid })).toMatchObject({ client_mac: '02:00:5E:10:00:01', location_index: '2' });
  expect((await call('auth_login', { sid, code: 'abc' })).requestedURL).toBe(simulator.lanUrl + wanted);
  expect((await open(wanted)).html).toContain('You are online');
  expect((await open('/')).html).toContain('1 of 1 online');
});

it('a device that left can come back from the page, and is re-admitted where re-login is tried first', async () => {
  const { simulator, open, logIn } = await lan({ reloginFirst: true });
  simulator.addAccount({ code: 'vip', planName: 'Premium' });
  const phone = simulator.connect();
  await logIn(phone, { code: 'vip' });
  await open('/leave', { mac: phone.mac });
  expect(phone.online).toBe(false);
  expect((await open('/')).html).toContain(`Come back as ${phone.mac}`);

  const { next: wanted } = await open('/play', { mac: phone.mac });
  expect((await open((await open(wanted)).next)).next).toBe(wanted);
  expect(phone.online).toBe(true);
});

it('login.init without a MAC is the device played last, and keeps the requested URL', async () => {
  const { simulator, open } = await lan();
  simulator.connect();
  const phone = simulator.connect();
  expect((await open('/login.init?requested_url=http://127.0.0.1/news')).next).toBe(`${successUrl}?sid=${phone.sid()}`);
  expect(phone.wants).toBe('http://127.0.0.1/news');
});

it.each([
  ['dropped', '?SID='],
  ['kept', '?a=1&SID='],
  ['appended-blindly', '?a=1?SID='],
] as const)('a query in the success URL can be %s', async (successUrlQuery, query) => {
  const quirks = { successUrlQuery, sidParameter: 'SID' };
  const { open } = await lan({ successUrl: `${successUrl}?a=1`, quirks });
  expect((await open('/login.init')).next.slice(0, -32)).toBe(successUrl + query);
});

it('an address off loopback is shown and not followed', async () => {
  const { open } = await lan({ successUrl: 'https://127.0.0.1.hotel.invalid/login' });
  const { next, html } = await open('/login.init');
  expect(next).toBe('');
  expect(html).toContain('<code>https://127.0.0.1.hotel.invalid/login');
});

it("the gateway's own processor admits by code, room and card, unless switched off", async () => {
  const { simulator, open } = await lan({ ownLoginSuccessUrl: successUrl });
  simulator.addAccount({ code: 'abc' });
  simulator.pms.checkIn({ room: '101', name: 'Sample' });
  const admits = async (processor: string, form: Record<string, string>) => {
    const phone = simulator.connect();
    const { next } = await open(`/login/main.ant?c=${processor}`, form);
    expect(next.startsWith(`${successUrl}?ip=${phone.ip}&`)).toBe(phone.online);
    return phone.online;
  };

  expect(await admits('proc', { p: 'code', code: 'wrong' })).toBe(false);
  expect(await admits('proc', { p: 'code', code: 'abc' })).toBe(true);
  expect(await admits('proc', { p: 'pms', uid: '101', pwd: 'sample', plan: '4' })).toBe(true);
  expect(simulator.pms.postings).toMatchObject([{ room: '101', amount: 450 }]);
  expect((await open('/login/main.ant?c=cc&p=cc&plan=4')).html).toContain('Day pass costs 4.50');
  expect(await admits('cc', { plan: '4', card: 'declined' })).toBe(false);
  expect(await admits('cc', { plan: '4', card: 'approved' })).toBe(true);
  simulator.configure({ ownLogins: false });
  expect(await admits('proc', { p: 'complimentary' })).toBe(false);
});

it('the page flips faults, but not for another site', async () => {
  const { simulator, open } = await lan();
  expect((await open('/faults', { on: 'down' }, { 'Sec-Fetch-Site': 'cross-site' })).status).toBe(403);
  expect(simulator.faults.state).toBe('up');
  await open('/faults', { on: 'down' });
  expect(simulator.faults.state).toBe('down');
  await open('/faults', { cause: 'clear' });
  expect(simulator.faults.state).toBe('up');
});

it.each<[string, Record<string, string>, string]>([
  ['/play', { mac: '<b>' }, '&lt;b&gt;&quot; is not a MAC address'],
  ['/play', { location: 'Roof' }, 'no location'],
  ['/play', { vlan: 'x' }, 'not a VLAN id'],
  ['/play', { mac: 'x'.repeat(20_000) }, 'The form is over'],
  ['/faults', { on: 'constructor' }, 'There is no fault'],
])('bad input to %s is refused with its cause (%#)', async (path, form, cause) => {
  const { simulator, open } = await lan();
  expect(await open(path, form)).toMatchObject({ status: 400, html: expect.stringContaining(cause) });
  expect(simulator.devices()).toEqual([]);
});
