import { TOTP } from 'otpauth';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MINUTE } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { openRelease, reconnect } from '../releases/open-release.js';
import { countRows, migrationHashes, releases } from '../releases/release.js';
import { TestFoyer } from '../support/foyer.js';
import type { Guest, Hotel } from '../support/hotel.js';
import { useInbox } from '../support/smtp.js';
import { newBrowser, typePassword } from '../support/staff.js';
import { useStripe } from '../support/stripe.js';

describe.each(releases())('the database of version $version', ({ files, facts }) => {
  const [foyer, inbox, stripe] = [new TestFoyer(), useInbox(), useStripe()];
  beforeAll(async () =>
    openRelease(foyer, files.database, facts, { ...(await inbox.start()), ...(await stripe.start(foyer)) }),
  );
  afterAll(() => foyer.stop());

  test('was made by migrations that have not been edited since', async () => {
    expect(await migrationHashes()).toMatchObject(facts.migrations);
  });

  test('has lost no row', async () => {
    const rows = await countRows(foyer, Object.keys(facts.rows));
    for (const [table, kept] of Object.entries(facts.rows))
      expect.soft(rows[table], table).toBeGreaterThanOrEqual(kept);
  });

  test.each(Object.entries(facts.lists))('gives its API key the same %s', async (path, items) => {
    expect(items).not.toEqual([]);
    expect(await foyer.api.items(path)).toMatchObject(items);
  });

  test("still holds its gateways' secrets", async () => {
    const sites = foyer.get(Sites);
    expect(sites.secretsOf(await sites.named(facts.site))).toEqual(facts.gateway);
  });

  describe('back in service', () => {
    let hotels: Hotel[] = [];
    let hotel: Hotel;
    beforeAll(async () => {
      hotels = await reconnect(foyer, facts);
      hotel = hotels.find(({ slug }) => slug === facts.site)!;
      hotel.gateway.pms.checkIn(facts.room);
    });
    afterAll(() => Promise.all(hotels.map(({ gateway }) => gateway.close())));

    async function getsOnline(method: string, fields: Record<string, string>, guest: Guest = hotel.guest()) {
      await guest.logIn(method, fields);
      return guest.online;
    }

    test('admits an unused voucher, and no revoked one', async () => {
      expect(await getsOnline('voucher', { code: facts.unusedCode })).toBe(true);
      expect(await getsOnline('voucher', { code: facts.revokedCode })).toBe(false);
    });

    test.each(['online', 'member'] as const)('lets a known device return without a form (%s)', async (whose) => {
      const guest = hotel.guest({ mac: facts[whose].mac });
      await guest.arrive();
      expect(guest.online).toBe(true);
    });

    test("honours an active voucher's link, and its limit of two devices", async () => {
      const { code, statusPath } = facts.online;
      const status = await hotel.guest().get(statusPath);
      expect([status.status, status.text]).toEqual([200, expect.stringContaining('23 hours')]);
      expect([await getsOnline('voucher', { code }), await getsOnline('voucher', { code })]).toEqual([true, false]);
    });

    test('admits a member by password', async () => {
      const { username, password } = facts.member;
      expect(await getsOnline('member', { username, password })).toBe(true);
    });

    test('admits a room that has paid, and charges nothing more', async () => {
      expect(await getsOnline('room', { room: facts.room.room, surname: facts.room.name })).toBe(true);
      expect(hotel.gateway.pms.postings).toEqual([]);
    });

    test('keeps staff signed in, and signs them in by password and second step', async () => {
      const { email, password, totpSecret, cookie } = facts.staff;
      const [open, fresh] = [newBrowser(foyer), newBrowser(foyer)];
      open.cookies.set('foyer_session', cookie);
      const secondStep = await (await typePassword(foyer, email, password, fresh)).follow();
      const code = new TOTP({ secret: totpSecret }).generate({ timestamp: foyer.clock.now() });
      await secondStep.submit('Continue', { code });
      for (const browser of [open, fresh]) expect((await browser.get('/admin/account')).status).toBe(200);
    });

    test('finishes the import and sends the mail that were waiting', async () => {
      const { importId, importedName, mailTo } = facts.unfinished;
      await foyer.api.ok('post', `/member-imports/${importId}/start`);
      await foyer.api.get(`/members/${importedName}`).expect(200);
      await foyer.settle(5 * MINUTE);
      expect(inbox.to(mailTo)).toHaveLength(1);
    });

    test('has an audit log that verifies, from the old entries to the new', async () => {
      await foyer.api.ok('post', '/audit/verify', { head: facts.auditHead });
      await foyer.settle();
      const { lastCheck } = await foyer.api.ok('get', '/audit/seal');
      expect(lastCheck.fault).toBeNull();
      expect(lastCheck.entries).toBeGreaterThan(facts.rows.audit_entries!);
    });
  });
});
