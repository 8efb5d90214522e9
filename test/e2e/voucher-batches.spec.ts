import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { parse } from '#libs/problems';
import { MINUTE } from '#libs/runtime';
import { BatchMaker, newBatch } from '#libs/vouchers';
import { owner, useFoyer } from '../support/foyer.js';
import { makeBatch, makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const disclosures = async (id: string) =>
  (await foyer.api.items('/audit'))
    .filter(({ subject, action }) => subject?.endsWith(id) && action.startsWith('voucher.codes-'))
    .map(({ action }) => action)
    .sort();

describe('a batch', () => {
  it('finds the room that sales have taken in its format already used', async () => {
    const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
    const addSold = (codes: number) =>
      foyer.get(Database).write((tx) => tx.run(sql`update sold_codes set codes = codes + ${codes}`));
    const make = (count: number, length?: number) =>
      foyer.api.post('/voucher-batches', { name: 'More', plan, count, length });
    for (const quantity of [1, 2])
      await foyer.api.ok('post', '/sales', { site: hotel.slug, plan, quantity, tender: 'cash' });
    const allowed = Math.floor(25 ** 10 / 1e6);
    await addSold(allowed - 2);
    onTestFinished(async () => void (await addSold(2 - allowed)));
    expect((await make(1).expect(422)).body.detail).toContain('Use a length of 11');
    await make(1, 11).expect(201);
  });

  it('holds as many different codes as asked for, numbered from one', async () => {
    const { id, vouchers } = await makeBatch(foyer, { count: 1250 });
    expect(new Set(vouchers.map(({ code }) => code)).size).toBe(1250);
    expect(vouchers).toMatchObject(vouchers.map((_, index) => ({ number: index + 1, status: 'unused' })));
    expect(vouchers.filter(({ code }) => !/^[2-9A-Z]{5}-[2-9A-Z]{5}$/.test(code) || /[ILO]/.test(code))).toEqual([]);
    expect(await foyer.api.ok('get', `/voucher-batches/${id}`)).toMatchObject({ count: 1250, made: 1250, sites: null });
  });

  it('leaves no code in the database or the log', async () => {
    const word = { word: 'Sample Congress', devices: 5, redeemBy: '2099-01-01T00:00:00Z' };
    const codes = [(await makeVoucher(foyer)).code, (await makeVoucher(foyer, word)).code];
    const tables = [sql`vouchers`, sql`voucher_batches`, sql`audit_entries`, sql`jobs`];
    const rows = await Promise.all(tables.map((table) => foyer.get(Database).read.all(sql`select * from ${table}`)));
    const stored = JSON.stringify([rows, foyer.logged]);
    for (const code of codes) expect(stored).not.toMatch(new RegExp(code.replace(/[- ]/, '.?'), 'i'));
  });

  it('shows nothing while half made, and is finished after a restart', async () => {
    const input = parse(newBatch, { name: 'Large', plan: await foyer.addPlan(), count: 6000 });
    const { id } = await foyer.get(BatchMaker).begin(owner, input);
    const made = async () =>
      (await foyer.get(Database).read.one<{ made: number }>(sql`select made from voucher_batches where id = ${id}`))!
        .made;
    await foyer.get(Jobs).start();
    await vi.waitUntil(made, { interval: 1, timeout: 30_000 });
    await foyer.get(Jobs).stop();
    await foyer.restart();
    expect(await made()).toBeLessThan(6000);
    await foyer.api.get(`/voucher-batches/${id}/vouchers`).expect(409);

    await foyer.settle(MINUTE);
    const vouchers = await foyer.api.items(`/voucher-batches/${id}/vouchers`);
    expect([vouchers.length, vouchers.at(-1).number]).toEqual([6000, 6000]);
  });

  it('refuses codes so short that the live ones would fill more than a millionth of their space', async () => {
    const short = { format: 'digits', length: 8 };
    const { id, vouchers } = await makeBatch(foyer, { ...short, count: 60 });
    expect(vouchers[0]!.code).toMatch(/^\d{4}-\d{4}$/);
    await expect(makeBatch(foyer, { ...short, count: 41 })).rejects.toThrow(/at most 100 .* 60 already .* 9 or more/);
    await foyer.api.ok('post', `/voucher-batches/${id}/revoke`, { reason: 'Reprinted' });
    await makeBatch(foyer, { ...short, count: 100 });
  });

  const word = { word: 'Sample Forum 27', devices: 5, redeemBy: '2099-01-01T00:00:00Z' };
  it.each([
    ['count', { count: 100_001 }],
    ['count', { count: undefined }],
    ['plan', { plan: 'unknown' }],
    ['sites', { sites: ['unknown'] }],
    ['sites', { sites: [] }],
    ['redeemBy', { redeemBy: '2001-01-01T00:00:00Z' }],
    ['redeemBy', { validFrom: '2099-01-02T00:00:00Z', redeemBy: '2099-01-01T00:00:00Z' }],
    ['word', { ...word, word: 'wifi' }],
    ['word', { ...word, word: '1234567890' }],
    ['word', { ...word, word: 'Summercamp' }],
    ['redeemBy', { ...word, redeemBy: undefined }],
    ['count', { ...word, count: 2 }],
  ])('is refused for its %s when given %j', async (field, fields) => {
    const body = { name: 'Wrong', plan: await foyer.addPlan(), count: 1, ...fields };
    expect((await foyer.api.post('/voucher-batches', body).expect(422)).body.errors).toMatchObject([{ field }]);
  });

  it('can be renamed, given new dates, archived and restored', async () => {
    const { id, vouchers } = await makeBatch(foyer);
    const redeemBy = '2099-01-01T00:00:00.000Z';
    await foyer.api.ok('patch', `/voucher-batches/${id}`, { name: 'Renamed', redeemBy });
    expect(await foyer.api.ok('get', `/vouchers/${vouchers[0]!.id}`)).toMatchObject({ redeemBy, code: null });
    await foyer.api.ok('post', `/voucher-batches/${id}/archive`);
    expect(await foyer.api.items('/voucher-batches?archived=true')).toMatchObject([{ id, name: 'Renamed' }]);
    await foyer.api.ok('post', `/voucher-batches/${id}/restore`);
    expect((await foyer.api.items('/voucher-batches'))[0].id).toBe(id);
  });
});

describe('codes', () => {
  it('are audited once for each look and each export', async () => {
    const { id, vouchers } = await makeBatch(foyer, { count: 450 });
    const csv = await foyer.api.get(`/voucher-batches/${id}/vouchers`).accept('text/csv');
    expect(csv.text.trim().split('\n')).toHaveLength(451);
    expect(await disclosures(id)).toEqual(['voucher.codes-exported', 'voucher.codes-viewed']);

    const [{ id: one, code }] = vouchers as [(typeof vouchers)[0]];
    expect(await foyer.api.ok('get', `/vouchers/${one}/code`)).toEqual({ code });
    expect(await disclosures(one)).toEqual(['voucher.codes-viewed']);
  });

  it('are neither shown nor confirmed to an auditor', async () => {
    const { id, vouchers } = await makeBatch(foyer);
    const auditor = await foyer.apiAs('auditor');
    expect(await auditor.items(`/voucher-batches/${id}/vouchers`)).toMatchObject([{ code: null, status: 'unused' }]);
    expect((await auditor.ok('post', '/vouchers/search', { text: vouchers[0]!.code })).items).toEqual([]);
    for (const path of [`/vouchers/${vouchers[0]!.id}/code`, `/voucher-batches/${id}/pdf`])
      await auditor.get(path).expect(403);
  });
});

describe('a manager of one site', () => {
  it('makes, lists and opens batches for that site alone', async () => {
    const [own, other, plan] = [await foyer.addHotel(), await foyer.addHotel(), await foyer.addPlan()];
    const manager = await foyer.apiAs('manager', [own]);
    const make = (sites?: string[]) => manager.post('/voucher-batches', { name: 'Mine', plan, count: 1, sites });
    for (const sites of [undefined, [other.slug], [own.slug, other.slug]]) await make(sites).expect(403);
    const { id } = (await make([own.slug]).expect(201)).body;

    const shared = await makeBatch(foyer, { sites: [own.slug, other.slug] });
    expect(await manager.items('/voucher-batches')).toMatchObject([{ id }]);
    await manager.get(`/voucher-batches/${shared.id}/vouchers`).expect(403);
  });

  it("helps the guest of a chain-wide voucher, but neither reads its code nor revokes it, and finds no other site's", async () => {
    const [own, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const manager = await foyer.apiAs('manager', [own]);
    const [everywhere, elsewhere] = [await makeVoucher(foyer), await makeVoucher(foyer, { sites: [other.slug] })];
    const find = async (text: string) => (await manager.ok('post', '/vouchers/search', { text })).items;
    for (const { id } of [everywhere, elsewhere])
      await foyer.api.ok('patch', `/vouchers/${id}`, { note: 'Sample Müller, room 12' });

    for (const text of [everywhere.code, 'sample  MULL'])
      expect(await find(text)).toMatchObject([{ id: everywhere.id }]);
    expect(await find(elsewhere.code)).toEqual([]);
    await manager.post(`/vouchers/${everywhere.id}/extend`, { minutes: 5 }).expect(200);
    await manager.get(`/vouchers/${everywhere.id}/code`).expect(403);
    await manager.post(`/vouchers/${everywhere.id}/revoke`, { reason: 'No' }).expect(403);
    await manager.get(`/vouchers/${elsewhere.id}`).expect(403);
  });
});
