import { beforeEach, expect, test } from 'vitest';
import { MINUTE } from '#libs/runtime';
import { record } from '../support/audit.js';
import { owner, useFoyer } from '../support/foyer.js';
import { useInbox } from '../support/smtp.js';
import { signIn } from '../support/staff.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);
const engineer = 'engineer@example.com';
const surge = (siteId: string) =>
  record(foyer, owner, {
    action: 'site.surge',
    siteId,
    reason: 'failures',
    details: { count: 100, withinMinutes: 10 },
  });

beforeEach(async () => {
  await foyer.api.ok('patch', '/alerts', { recipients: [engineer], events: ['site.surge'] });
  await foyer.settle(10 * MINUTE);
  inbox.messages.length = 0;
});

test('a flood of alerts makes three letters, and then one with all the rest', async () => {
  const hotel = await foyer.addHotel({ name: 'Harbour' });
  for (let count = 0; count < 8; count++) {
    await surge(hotel.id);
    await foyer.settle();
  }
  expect(inbox.to(engineer).map(({ subject }) => subject)).toEqual(Array(3).fill('Harbour: failed logins have jumped'));
  await foyer.settle(5 * MINUTE);
  expect(inbox.to(engineer).slice(3)).toMatchObject([{ subject: expect.stringContaining('(and 4 more)') }]);
});

test('an owner chooses addresses and events on the page, and no other event is mailed', async () => {
  const hotel = await foyer.addHotel();
  const form = await (await signIn(foyer, 'owner')).get('/admin/alerts');
  expect((await form.submit('Save alerts', { recipients: 'a@example.com, nonsense' })).alert).toContain(
    'nonsense is not',
  );
  await form.submit('Save alerts', { recipients: 'A@example.com;\r\nb@example.com', events: 'gateway.up' });
  await surge(hotel.id);
  await record(foyer, owner, { action: 'gateway.up', siteId: hotel.id });
  await foyer.settle();
  expect(inbox.messages.flatMap(({ to }) => to).sort()).toEqual(['a@example.com', 'b@example.com']);
  expect(inbox.last('a@example.com').text).not.toContain('jumped');
  await (await foyer.apiAs('manager')).patch('/alerts', { recipients: [] }).expect(403);
});

test('a room charge that the PMS did not confirm is reported', async () => {
  await foyer.api.ok('patch', '/alerts', { events: ['room-charge.unknown'] });
  const plan = await foyer.addPlan();
  const hotel = await foyer.addHotel({ name: 'Lakeside', methods: { room: { plans: [plan] } } });
  hotel.gateway.pms.checkIn({ room: '101', name: 'Sample' });
  hotel.gateway.faults.loseRequest('pms_post');
  await hotel.guest().postLogin('room', { room: '101', surname: 'Sample', plan });
  await foyer.settle();
  expect(inbox.messages).toMatchObject([{ subject: 'Lakeside: a room charge needs settling' }]);
});

test('a gateway that stops answering is reported once, with a link to its site', async () => {
  await foyer.api.ok('patch', '/alerts', { events: ['gateway.down'] });
  const hotel = await foyer.addHotel({ name: 'Summit' });
  await foyer.settle();
  await hotel.gateway.close();
  for (let probe = 0; probe < 5; probe++) await foyer.settle(2 * MINUTE);
  expect(inbox.messages).toMatchObject([
    { subject: 'Summit: the gateway is down', link: `${foyer.url}/admin/sites/${hotel.slug}` },
  ]);
});
