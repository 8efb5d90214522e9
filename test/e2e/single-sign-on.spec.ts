import { afterAll, beforeAll, expect, test } from 'vitest';
import { HOUR } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { startIdentityProvider } from '../support/identity-provider.js';
import { addStaff, newBrowser, signIn, typePassword } from '../support/staff.js';

const foyer = useFoyer();
let provider: Awaited<ReturnType<typeof startIdentityProvider>>;

beforeAll(async () => {
  for (const slug of ['paris', 'rome', 'oslo']) await foyer.addHotel({ slug });
  provider = await startIdentityProvider((await foyer.api.ok('get', '/security')).redirectUri);
  const rules = [
    { group: 'paris-desk', role: 'desk', sites: ['paris'] },
    { group: 'rome-desk', role: 'desk', sites: ['rome'] },
    { group: 'oslo-head', role: 'manager', sites: ['oslo'] },
    { group: 'finance', role: 'auditor' },
  ];
  await foyer.api.ok('put', '/security/provider', { ...provider.settings, rules });
});
afterAll(() => provider.stop());

async function begin(login: string, claims: object) {
  provider.people.set(login, { email: `${login}@example.com`, email_verified: true, ...claims });
  const browser = newBrowser(foyer);
  const away = await (await (await browser.get('/admin/account')).follow()).click('single sign-on');
  return { browser, back: await provider.authorise(away.location!, login) };
}

async function signOn(login: string, claims: object) {
  const { browser, back } = await begin(login, claims);
  return { browser, page: await (await browser.get(back)).follow() };
}

const account = async (login: string) => (await foyer.api.items(`/staff?search=${login}@`))[0];

test('a first sign-in makes the account, with the sites of all its groups, and leads to the page asked for', async () => {
  const { page } = await signOn('ana', { name: 'Ana Sample', groups: ['paris-desk', 'rome-desk', 'choir'] });
  expect(page.url).toBe(`${foyer.url}/admin/account`);
  expect(await account('ana')).toMatchObject({ name: 'Ana Sample', role: 'desk', sites: ['paris', 'rome'] });
});

test('role and sites follow the groups, and a lesser group never widens a higher role', async () => {
  await signOn('ben', { groups: 'finance' });
  expect(await account('ben')).toMatchObject({ role: 'auditor', sites: null });
  await signOn('ben', { groups: ['finance', 'paris-desk', 'oslo-head'] });
  expect(await account('ben')).toMatchObject({ role: 'manager', sites: ['oslo'] });
});

test('someone who has left every group is refused and loses their sessions', async () => {
  const { browser } = await signOn('cleo', { groups: ['finance'] });
  expect((await signOn('cleo', { groups: [] })).page.alert).toContain('None of your groups');
  expect((await browser.get('/admin')).location).toBe('/admin/login');
});

test('someone disabled in Foyer is refused, whatever the provider says', async () => {
  await signOn('dev', { groups: ['finance'] });
  await foyer.api.ok('post', `/staff/${(await account('dev')).id}/disable`);
  expect((await signOn('dev', { groups: ['finance'] })).page.alert).toContain('disabled');
});

test('an account is joined only by a confirmed address, and then loses its password', async () => {
  const { email } = await addStaff(foyer, 'desk');
  for (const email_verified of [false, undefined]) {
    expect((await signOn('eve', { email, email_verified, groups: ['oslo-head'] })).page.status).toBe(403);
  }
  expect((await signOn('fay', { email, groups: ['oslo-head'] })).page.text).toContain(email);
  expect((await typePassword(foyer, email)).status).toBe(422);
  expect((await signOn('eve', { email, groups: ['oslo-head'] })).page.status).toBe(403);
});

test('the way back works once, and only in the browser that set out', async () => {
  const [gus, hal] = [await begin('gus', { groups: ['finance'] }), await begin('hal', { groups: ['finance'] })];
  expect([(await newBrowser(foyer).get(gus.back)).status, (await hal.browser.get(gus.back)).status]).toEqual([
    403, 403,
  ]);
  const copy = newBrowser(foyer);
  copy.cookies.set('foyer_sign_on', gus.browser.cookies.get('foyer_sign_on')!);
  expect([(await gus.browser.get(gus.back)).status, (await copy.get(gus.back)).status]).toEqual([303, 403]);
});

test('the settings page keeps the secret unseen, and puts errors by their row', async () => {
  const form = await (await signIn(foyer)).get('/admin/security');
  const row = { 'rules.5.group': 'night', 'rules.5.role': 'desk' };
  const again = await form.submit('Check and save', row);
  expect(again.alert).toBe('Sites of group 6: This is required.');
  expect((await again.submit('Check and save', { 'rules.5.sites': 'Paris, rome' })).status).toBe(303);
  const saved = await foyer.api.ok('get', '/security');
  expect(saved.provider.rules.slice(-2)).toEqual([
    { group: 'finance', role: 'auditor', sites: null },
    { group: 'night', role: 'desk', sites: ['paris', 'rome'] },
  ]);
  expect((await signOn('ivy', { groups: ['night'] })).page.status).toBe(200);
  expect(JSON.stringify([saved, form.html, await foyer.api.items('/audit')])).not.toContain('odd:characters');
});

test('another issuer needs the secret again, and must be a provider', async () => {
  const { provider: saved } = await foyer.api.ok('get', '/security');
  const fieldOf = async (changes: object) =>
    (await foyer.api.put('/security/provider', { ...saved, ...changes })).body.errors[0].field;
  expect(await fieldOf({ issuer: foyer.url })).toBe('clientSecret');
  expect(await fieldOf({ issuer: foyer.url, clientSecret: 'new' })).toBe('issuer');
});

test('while the provider is down, staff are told so and passwords still work', async () => {
  await provider.stop();
  foyer.clock.advance(2 * HOUR);
  expect((await newBrowser(foyer).get('/admin/login/sso')).alert).toContain('does not answer');
  expect((await typePassword(foyer, (await addStaff(foyer, 'owner')).email)).status).toBe(303);
  await foyer.api.ok('delete', '/security/provider');
  expect((await newBrowser(foyer).get('/admin/login')).text).not.toContain('single sign-on');
});
