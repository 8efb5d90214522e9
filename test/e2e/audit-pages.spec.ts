import { expect, test } from 'vitest';
import { Database, sql } from '#libs/database';
import { record } from '../support/audit.js';
import { owner, useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';
import type { WebPage } from '../support/visitor.js';

const foyer = useFoyer();
const rows = (page: WebPage) =>
  page.dom.querySelectorAll('tbody tr').map((row) => row.structuredText.replace(/\s+/g, ' '));

test("times are filtered on the site's own clock, and a change shows its old and new value", async () => {
  const hotel = await foyer.addHotel({ timeZone: 'Asia/Tokyo' });
  foyer.clock.set('2031-03-01T16:30:00Z');
  const details = { before: { name: 'Old' }, after: { name: '<b>New</b>' } };
  await record(foyer, owner, { action: 'site.updated', siteId: hotel.id, details });
  const list = await (await signIn(foyer, 'auditor')).get('/admin/audit');

  const found = await list.submit('Filter', { site: hotel.slug, from: '2031-03-02T01:00', to: '2031-03-02T02:00' });
  expect(rows(found)).toEqual([expect.stringContaining('Old → <b>New</b>')]);
  expect((await found.submit('Filter', { site: '' })).text).toContain('No entries match');
});

test("the switcher's site narrows the list until the filter says all sites", async () => {
  const [first, second] = [await foyer.addHotel(), await foyer.addHotel()];
  const manager = await signIn(foyer, 'manager', [first, second]);
  await manager.switchTo(first);
  const list = await manager.get('/admin/audit?action=site.created');
  expect(rows(await list.submit('Filter'))).toEqual([expect.stringContaining(first.slug)]);
  expect(rows(await list.submit('Filter', { site: '' }))).toHaveLength(2);
});

test('a mistyped filter is explained beside its field', async () => {
  const page = await (await signIn(foyer, 'auditor')).get('/admin/audit?mac=nonsense');
  expect([page.status, page.alert]).toEqual([422, expect.stringContaining('must be a MAC address')]);
  expect(page.dom.querySelector('input[name=mac]')?.getAttribute('value')).toBe('nonsense');
});

test('the export keeps the filter, runs no formula, and is recorded', async () => {
  await record(foyer, {}, { action: 'test.exported', reason: '=1+1' });
  const auditor = await signIn(foyer, 'auditor');
  const lines = (await (await auditor.get('/admin/audit?action=test.exported')).click('Export CSV')).html
    .trim()
    .split('\n');
  expect(lines).toEqual([expect.stringContaining('Action'), expect.stringContaining("'=1+1")]);
  expect(await foyer.api.items('/audit?action=audit.exported')).toMatchObject([{ actor: auditor.person.email }]);
});

test('the seal page verifies the chain, and the list warns once it is broken', async () => {
  const auditor = await signIn(foyer, 'auditor');
  const verify = async () => {
    const started = await (await auditor.get('/admin/audit/seal')).submit('Verify now');
    expect((await started.follow()).text).toContain('Verifying');
    await foyer.settle();
  };
  await verify();
  expect((await auditor.get('/admin/audit/seal')).text).toContain('is intact');
  const [{ id }] = await foyer.api.items('/audit?action=audit.check-requested');
  await foyer.get(Database).write((tx) => tx.run(sql`update audit_entries set actor = 'nobody' where id = ${id}`));
  await verify();
  expect((await auditor.get('/admin/audit')).text).toContain(`Entry ${id} was altered.`);
});
