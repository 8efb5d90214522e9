import { TOTP } from 'otpauth';
import sharp from 'sharp';
import { DAY, MINUTE } from '#libs/runtime';
import { addDays, dayAt } from '#libs/sites';
import { record } from '../support/audit.js';
import { owner, type TestFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { roomHotel } from '../support/room-hotel.js';
import { SampleSite } from '../support/sample-site.js';
import type { Inbox } from '../support/smtp.js';
import { addStaff, signIn, STAFF_PASSWORD } from '../support/staff.js';
import { PAY, shopOf } from '../support/stripe-shop.js';
import { checkoutIn, type TestStripe } from '../support/stripe.js';
import { makeVouchers } from '../support/vouchers.js';

const ENGINEER = 'engineer@example.com';
const password = 'a sample password';

async function addBrand(foyer: TestFoyer) {
  await foyer.api.ok('post', '/brands', { slug: 'harbour', name: 'Sample Häfen 港', terms: { en: 'Be kind.' } });
  const logo = sharp({ create: { width: 64, height: 64, channels: 3, background: '#046' } }).png();
  await foyer.api
    .put('/brands/harbour/pictures/logo')
    .type('image/png')
    .send(await logo.toBuffer())
    .expect(200);
}

async function addSales(foyer: TestFoyer, stripe: TestStripe) {
  const { hotel, plan, account } = await stripe.openShop(foyer, {
    currency: 'JPY',
    site: { brand: 'harbour', timeZone: 'Asia/Tokyo' },
  });
  const buyer = hotel.guest();
  const checkout = checkoutIn(await (await shopOf(buyer)).submit(PAY));
  await account.pay(checkout, { email: 'buyer@example.com' });
  await buyer.get(account.checkout(checkout).session.success_url);

  const shift = await foyer.api.ok('post', '/shifts', { site: hotel.slug, openingFloat: 1000 });
  const sell = (tender: string) => foyer.api.ok('post', '/sales', { site: hotel.slug, plan, quantity: 2, tender });
  await sell('cash');
  await foyer.api.ok('post', `/sales/${(await sell('card')).id}/refund`, { reason: 'A sample' });
  await foyer.api.ok('post', `/shifts/${shift.id}/close`, { counted: 2000 });
}

async function addVouchers(foyer: TestFoyer, hotel: Hotel, plan: string) {
  const [unused, revoked, active] = await makeVouchers(foyer, { plan, count: 3 });
  await foyer.api.ok('post', `/vouchers/${revoked!.id}/revoke`, { reason: 'A sample' });
  const [lost, guest] = [hotel.guest(), hotel.guest()];
  await lost.logIn('voucher', { code: active!.code });
  await foyer.api.ok('delete', `/vouchers/${active!.id}/devices/${lost.mac}`);
  const status = new URL((await guest.logIn('voucher', { code: active!.code })).location!, foyer.url);
  const online = { code: active!.code, mac: guest.mac, statusPath: status.pathname + status.search };
  return { unusedCode: unused!.code, revokedCode: revoked!.code, online };
}

async function addMember(foyer: TestFoyer, hotel: Hotel, plan: string) {
  const [credentials, guest] = [{ username: 'Zoë.Sample', password }, hotel.guest()];
  await foyer.api
    .post('/members', { ...credentials, plan, name: 'Zoë Sample', email: 'zoe@example.com' })
    .set('Idempotency-Key', 'a sample')
    .expect(201);
  await guest.logIn('member', credentials);
  await hotel.guest().logIn('member', { username: 'nobody', password });
  return { ...credentials, mac: guest.mac };
}

async function addOwner(foyer: TestFoyer) {
  const staff = await signIn(foyer, 'owner');
  const form = await staff.get('/admin/account/two-steps');
  const totpSecret = form.dom.querySelector('.copy code')!.text.replaceAll(' ', '');
  const code = new TOTP({ secret: totpSecret }).generate({ timestamp: foyer.clock.now() });
  await form.submit('Turn on', { code, password: STAFF_PASSWORD });
  await foyer.api.ok('post', `/staff/${(await addStaff(foyer, 'auditor')).id}/link`);
  const cookie = staff.cookies.get('foyer_session')!;
  return { email: staff.person.email, password: STAFF_PASSWORD, totpSecret, cookie };
}

/** Work that an upgrade finds half done: an import, a sign-up, mail that could not be sent, and alerts held back. */
async function leaveUnfinished(foyer: TestFoyer, inbox: Inbox, hotel: Hotel, plan: string) {
  const [importedName, mailTo] = ['imported.sample', 'newcomer@example.com'];
  const file = `username,password,plan\n${importedName},${password},${plan}\n`;
  const { body } = await foyer.api.post('/members/import?preview=true').type('text/csv').send(file).expect(200);

  await foyer.api.ok('patch', '/alerts', { recipients: [ENGINEER], events: ['site.surge'] });
  for (let alerts = 0; alerts < 4; alerts++) {
    const details = { count: 100, withinMinutes: 10 };
    await record(foyer, owner, { action: 'site.surge', siteId: hotel.id, reason: 'failures', details });
    await foyer.settle();
  }

  inbox.refusal = '451 4.3.0 Try later';
  await foyer.api.ok('put', '/sign-up', { allowed: true, plan });
  await (await (await hotel.guest().arrive()).click('Become a member')).submit('Send me a code', { email: mailTo });
  await foyer.settle();
  return { importId: body.id as string, importedName, mailTo };
}

/** Uses Foyer as a small chain would, and returns what its people know. A new table needs a step here. */
export async function makeEveryRecord(foyer: TestFoyer, stripe: TestStripe, inbox: Inbox) {
  await SampleSite.open(foyer, stripe);
  await addBrand(foyer);
  await addSales(foyer, stripe);

  const { hotel, plans, smith, day, signIn: signInRoom } = await roomHotel(foyer, ['fast']);
  const methods = { voucher: {}, member: {}, room: { plans: [plans.fast] } };
  await foyer.api.ok('patch', `/sites/${hotel.slug}`, { methods });
  await signInRoom({ plan: plans.fast });

  const plan = await foyer.addPlan({ name: 'One day', durationMinutes: DAY / MINUTE, devices: 2 });
  const known = {
    site: hotel.slug,
    room: { room: '214', name: 'Smith', guestNo: smith.guestNo, departure: day(2) },
    ...(await addVouchers(foyer, hotel, plan)),
    member: await addMember(foyer, hotel, plan),
    staff: await addOwner(foyer),
  };
  await foyer.settle(MINUTE);
  return { ...known, unfinished: await leaveUnfinished(foyer, inbox, hotel, plan) };
}

export async function readLists(foyer: TestFoyer) {
  const today = dayAt({ timeZone: 'UTC' }, foyer.clock.now());
  const paths = [
    ...['day', 'site', 'tender'].map(
      (by) => `/reports/sales?by=${by}&from=${addDays(today, -2)}&to=${addDays(today, 2)}`,
    ),
    ...['/sales', '/shifts', '/orders', '/room-charges', '/stays', '/voucher-batches', '/plans', '/members', '/staff'],
  ];
  const lists: Record<string, object[]> = {};
  for (const path of paths) lists[path] = await foyer.api.items(path);
  return lists;
}
