import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sql, type Engine } from '#libs/database';
import { readBooks } from '../faults/books.js';
import { DEVICES, type Chain } from '../faults/chain.js';
import { checkInvariants } from '../faults/invariants.js';
import { openChain, runFaults } from '../faults/run.js';

const brokenOf = (violations: Record<string, string[]>) =>
  Object.fromEntries(Object.entries(violations).filter(([, found]) => found.length > 0));

describe.concurrent('a short run of the fault harness', () => {
  const chains = {} as Record<Engine, Chain>;

  // Together, since each spends most of its time waiting for leases to run out.
  beforeAll(async () => {
    const runs = (['sqlite', 'postgres'] as const).map(async (engine) => {
      const plan = { engine, seed: 1, kills: 3, nodes: 1, minutes: 5 };
      await runFaults((chains[engine] = await openChain(plan)), plan);
    });
    for (const run of await Promise.allSettled(runs)) if (run.status === 'rejected') throw run.reason;
  }, 600_000);
  afterAll(() => Promise.all(Object.values(chains).map((chain) => chain.close())));

  test.for(['sqlite', 'postgres'] as const)('breaks no invariant on %s', async (engine) => {
    expect(brokenOf(await checkInvariants(chains[engine]))).toEqual({});
    expect(chains[engine].diary.counts).toMatchObject({
      kills: 3,
      'requests cut off': expect.any(Number),
      'voucher logins': expect.any(Number),
      sales: expect.any(Number),
    });
  });

  test.sequential('finds a violation of each invariant when one is planted', async () => {
    const chain = chains.sqlite;
    await chain.nodes.close();
    const { diary, hotels } = chain;
    const [hotel, db] = [hotels[0]!, await chain.database()];
    const { gateway, pms } = hotel.gateway;
    const { sessions } = await readBooks(db);

    diary.receipts.push({ id: 'lost', receiptNumber: 'HOTEL-1-999999', total: 900 });
    diary.surprises.push('A request got a 500.');
    const posting = { id: 0, at: 0, room: '1', guestNo: '', amount: 900, description: '', mac: '', usageSeconds: 0 };
    pms.postings.push(posting, posting);
    const gatecrashers = diary.addParty({ name: 'gatecrashers', method: 'member', fields: {} });
    for (let count = 0; count <= DEVICES; count++) {
      const device = hotel.gateway.connect();
      gateway.sessions.start(device.client, hotel.gateway.addAccount());
      gatecrashers.seats.push({ hotel, device, welcomedAt: 0 });
    }
    await db.write(async (tx) => {
      await tx.run(
        sql`update passes set holder = 'voucher:unused', method = 'voucher' where id = ${sessions[0]!.passId}`,
      );
      await tx.run(
        sql`update audit_entries set action = 'altered' where action in ('login.succeeded', 'plan.created')`,
      );
    });

    const violations = await checkInvariants(chain);
    expect(Object.keys(brokenOf(violations))).toEqual(Object.keys(violations));
  });
});
