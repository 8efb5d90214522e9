import { afterEach, expect, test } from 'vitest';
import { Database, sql } from '#libs/database';
import { Mail, type Sending } from '#libs/mail';
import { HOUR, Settings } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { useInbox } from '../support/smtp.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);
const letter = { data: { subject: 'Your code', code: 'ABCD-1234' }, language: 'en' };

const send = (to: string, more: Partial<Sending> = {}) =>
  foyer.get(Database).write((tx) => foyer.get(Mail).send(tx, { to, ...letter, ...more }));
const waiting = () => foyer.get(Database).read.all(sql`select * from outgoing_mail`);

afterEach(() => void (inbox.refusal = undefined));

test("a letter arrives as text and HTML in the site's brand, and a user's text stays text", async () => {
  const site = await foyer.addHotel({ name: 'Hôtel "Lac" <b>', look: { colour: '#7a1f3d' } });
  const button = { label: 'Open', url: 'https://wifi.example.com/x?a=1&b=2' };
  const data = { subject: 'Grüße\r\nBcc: x@example.com', paragraphs: ['<script>'], code: 'ABCD-1234', button };
  await send('a@example.com', { site, data });
  await foyer.settle();

  const { to, text, html, link, parsed } = inbox.last('a@example.com');
  expect(to).toEqual(['a@example.com']);
  expect(parsed.headers.has('bcc')).toBe(false);
  expect(parsed.from?.value).toEqual([{ name: 'Hôtel "Lac" <b>', address: 'wifi@example.com' }]);
  expect([link, text]).toEqual([button.url, expect.stringContaining('ABCD-1234')]);
  expect(html).toContain('#7a1f3d');
  expect(html).not.toMatch(/<script>|<b>/);
});

test('a message waits encrypted through an outage and a restart, arrives once, and is then deleted', async () => {
  await inbox.stop();
  await send('b@example.com');
  await foyer.settle();
  expect(await waiting()).toHaveLength(1);
  expect(JSON.stringify(await waiting())).not.toMatch(/b@example|ABCD-1234/);

  await foyer.restart();
  await inbox.start();
  await foyer.settle(HOUR);
  await foyer.settle(HOUR);
  expect(inbox.to('b@example.com')).toHaveLength(1);
  expect(await waiting()).toEqual([]);
});

test('a refusal that the operator can mend is retried, and the log does not name the guest', async () => {
  inbox.refusal = '550 5.7.1 Relaying denied';
  await send('c@example.com');
  await foyer.settle();
  inbox.refusal = undefined;
  await foyer.settle(HOUR);
  expect(inbox.to('c@example.com')).toHaveLength(1);
  expect(foyer.logged.join()).toContain('Relaying denied');
  expect(foyer.logged.join()).not.toContain('c@example.com');
});

test('mail for a mailbox that does not exist, or past its use, is given up and audited', async () => {
  inbox.refusal = '550 5.1.1 No such user';
  await send('d@example.com');
  await send('e@example.com', { expiresAt: foyer.clock.now() });
  await foyer.settle();
  const entries = await foyer.api.items('/audit?action=mail.undelivered');
  expect(entries.map(({ reason }) => reason).sort()).toEqual(['expired', 'no-such-mailbox']);
  expect(await waiting()).toEqual([]);
});

test('nothing is sent for a change that rolls back, or to an address that was erased', async () => {
  const [db, mail] = [foyer.get(Database), foyer.get(Mail)];
  const failing = db.write(async (tx) => {
    await mail.send(tx, { to: 'f@example.com', ...letter });
    throw new Error('rolled back');
  });
  await expect(failing).rejects.toThrow('rolled back');
  await send('g@example.com');
  await db.write((tx) => mail.forget(tx, 'G@example.com'));
  await foyer.settle();
  expect([...inbox.to('f@example.com'), ...inbox.to('g@example.com')]).toEqual([]);
});

test('a wrong mail setting stops the start with its name', () => {
  expect(() => Settings.from({ FOYER_SMTP_URL: 'mail.example.com' })).toThrow('FOYER_SMTP_URL');
  expect(() => Settings.from({ FOYER_MAIL_FROM: 'Hotels' })).toThrow('FOYER_MAIL_FROM');
});
