import { expect, test } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { newBrowser, signIn, STAFF_PASSWORD } from '../support/staff.js';

const foyer = useFoyer();
const invitation = { name: 'Sample', email: 'sample@example.com', role: 'desk', sites: '*' };

test("a form is refused without its token, with another browser's, or from another origin", async () => {
  const [owner, other] = [await signIn(foyer), await signIn(foyer)];
  const multipart = new FormData();
  for (const [name, value] of Object.entries(invitation)) multipart.set(name, value);
  const replies = [
    await owner.post('/admin/staff/new', invitation),
    await owner.post('/admin/staff/new', multipart),
    await owner.post('/admin/staff/new', { ...invitation, _csrf: await other.csrfToken() }),
    await newBrowser(foyer).post('/admin/login', { email: owner.person.email, password: STAFF_PASSWORD }),
  ];
  other.headers['sec-fetch-site'] = 'cross-site';
  replies.push(await other.act('/admin/staff/new', invitation));
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
  expect(await foyer.api.items('/staff?search=sample@')).toEqual([]);

  multipart.set('_csrf', await owner.csrfToken());
  expect((await owner.post('/admin/staff/new', multipart)).text).toContain('Invitation link');
});

test('a refused form keeps its input as text, and ties each error to its field', async () => {
  const name = '"><script>alert(1)</script>';
  const form = await (await signIn(foyer)).get('/admin/staff/new');
  const { status, dom } = await form.submit('Make the invitation', { name, email: 'nobody' });
  const faulty = dom.querySelector('[aria-invalid=true]')!;
  expect([status, dom.querySelector('[name=name]')!.getAttribute('value')]).toEqual([422, name]);
  expect(dom.getElementById(faulty.getAttribute('aria-describedby')!)!.text).toBe('This is not an e-mail address.');
  expect(dom.querySelector('[role=alert] a')!.getAttribute('href')).toBe(`#${faulty.id}`);
});

test('a link fills in filters, but never a form that changes something', async () => {
  const owner = await signIn(foyer);
  const valueOf = async (path: string, name: string) =>
    (await owner.get(`${path}?${name}=planted`)).dom.querySelector(`[name=${name}]`)!.getAttribute('value');
  expect([await valueOf('/admin/staff', 'search'), await valueOf('/admin/security', 'issuer')]).toEqual([
    'planted',
    '',
  ]);
});

test('a notice is shown once', async () => {
  const owner = await signIn(foyer);
  const saved = await (await owner.act('/admin/security/rules')).follow();
  expect(saved.dom.querySelector('[role=status]')!.text).toContain('optional');
  expect((await owner.get('/admin/security')).dom.querySelector('[role=status]')).toBeNull();
});

test('the switcher offers the sites that a person holds, and narrows their pages to the one chosen', async () => {
  const [first, second, other] = [await foyer.addHotel(), await foyer.addHotel(), await foyer.addHotel()];
  const [manager, desk] = [await signIn(foyer, 'manager', [first, second]), await signIn(foyer, 'desk', [second])];
  const offered = (await manager.get('/admin/switch-site')).dom.querySelectorAll('main [name=site]');
  expect(offered.map((button) => button.getAttribute('value'))).toEqual(['', first.slug, second.slug]);
  expect((await manager.switchTo(other)).status).toBe(403);

  await manager.switchTo(first);
  expect((await manager.get('/admin/staff')).text).not.toContain(desk.person.email);
  await manager.switchTo();
  expect((await manager.get('/admin/staff')).text).toContain(desk.person.email);
});

test('the side bar holds only what the role may open, on an error page too', async () => {
  const missing = await (await signIn(foyer, 'auditor')).get('/admin/no-such-page');
  const entries = missing.dom.querySelectorAll('nav a').map(({ text }) => text);
  expect([missing.status, entries.includes('Staff'), entries.includes('API keys')]).toEqual([404, true, false]);
});

test('pages allow nothing inline and are never cached, while their style sheet is cached by its hash', async () => {
  const browser = newBrowser(foyer);
  const { headers, dom } = await browser.get('/admin/login');
  expect(headers.get('content-security-policy')).toContain("default-src 'none'; script-src 'self'; style-src 'self';");
  const address = dom.querySelector('[rel=stylesheet]')!.getAttribute('href')!;
  const caching = async (path: string) => (await browser.get(path)).headers.get('cache-control');
  expect([headers.get('cache-control'), await caching(`${address}0`)]).toEqual(['no-store', 'no-store']);
  expect(await caching(address)).toContain('immutable');
  expect((await browser.get('/admin/assets/shell/layout.hbs')).status).toBe(404);
});
