import { Agent, request } from 'undici';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Database, sql } from '#libs/database';
import { CAPACITY } from '../../apps/server/http/load-shedding.js';
import { useFoyer } from '../support/foyer.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const scrape = (key?: string) =>
  fetch(`${foyer.url}/metrics`, { headers: key ? { authorization: `Bearer ${key}` } : {} });

describe('metrics', () => {
  it('need a key that holds the whole chain', async () => {
    expect((await scrape()).status).toBe(401);
    expect((await scrape((await foyer.apiAs('auditor', [await foyer.addHotel()])).key)).status).toBe(403);
  });

  it('count logins by site, method and outcome, and show gateways and jobs', async () => {
    const [hotel, { code }] = [await foyer.addHotel(), await makeVoucher(foyer)];
    await hotel.guest().logIn('voucher', { code: 'wrong' });
    await hotel.guest().logIn('voucher', { code });
    await foyer.api.ok('post', `/sites/${hotel.slug}/gateway/check`);
    await foyer.settle();
    const text = await (await scrape((await foyer.apiAs('auditor')).key)).text();
    for (const outcome of ['success', 'failure'])
      expect(text).toContain(`foyer_logins_total{site="${hotel.slug}",method="voucher",outcome="${outcome}"} 1`);
    expect(text).toContain(`foyer_gateway_call_seconds_count{site="${hotel.slug}"}`);
    expect(text).toContain(`foyer_gateway_up{site="${hotel.slug}"} 1`);
    expect(text).toContain('foyer_jobs{kind="access.expire",state="due"}');
  });
});

it('beyond capacity, arrivals get 503 and Retry-After, and service resumes by itself', async () => {
  const hotel = await foyer.addHotel();
  const dispatcher = new Agent();
  onTestFinished(() => dispatcher.destroy());
  // Requests pile up behind a transaction that holds what they all need.
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  const countReady = sql`insert into revisions values ('ready', 1) on conflict (topic) do update set revision = 1`;
  const blocker = foyer.get(Database).write((tx) => tx.run(countReady).then(() => held));
  const waiting = Array.from({ length: CAPACITY.arriving }, () =>
    request(`${foyer.url}/readyz`, { dispatcher }).then(({ body }) => body.dump()),
  );

  await expect.poll(async () => (await hotel.guest().arrive()).status, { timeout: 9000 }).toBe(503);
  const page = await hotel.guest().arrive();
  expect([page.headers.get('retry-after'), page.alert]).toEqual(['5', expect.stringContaining('try again shortly')]);
  expect((await fetch(`${foyer.url}/healthz`)).status).toBe(200);
  release();
  await Promise.all([blocker, ...waiting]);
  expect((await hotel.guest().arrive()).status).toBe(200);
});
