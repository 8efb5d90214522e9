import { spawn } from 'node:child_process';
import { once } from 'node:events';
import pg from 'pg';
import { expect, inject, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../apps/simulator/index.js';
import { apiClient } from '../support/api-client.js';
import { FOYER, runFoyer, serveFoyer } from '../support/foyer-process.js';
import { Guest, Hotel } from '../support/hotel.js';
import { createDatabase } from '../support/postgres.js';
import { createKey, openHotel } from '../support/served-hotel.js';

const NEXT = 'the next key, also of thirty-two or more';

test('nodes go on selling and admitting through a rotation that is killed half way, and then finished', async () => {
  const environment = {
    FOYER_DATABASE_URL: await createDatabase(inject('postgresUrl')),
    FOYER_SECRET_KEY: 'a sample key that every node shares',
  };
  const [key, gateway] = [await createKey(environment), await startSimulator()];
  const nodes = await Promise.all([serveFoyer(environment), serveFoyer(environment)]);
  const database = new pg.Client(environment.FOYER_DATABASE_URL);
  await database.connect();
  onTestFinished(
    async () => void (await Promise.all([...nodes.map((n) => n.stop()), gateway.close(), database.end()])),
  );
  const apis = nodes.map(({ url }) => apiClient(url, key));
  await openHotel(apis[0]!, gateway);
  const batch = await apis[0]!.ok('post', '/voucher-batches', { name: 'Stock', plan: 'day', count: 3000 });
  const stock = await apis[0]!.items(`/voucher-batches/${batch.id}/vouchers`);
  const under = async (keyId: number) =>
    Number((await database.query(`select count(*) from vouchers where sealed_code like '${keyId}.%'`)).rows[0].count);

  /** One node sells and shows the form, and the other takes the new code and an old one. */
  async function trade(turn: number) {
    const [here, there] = [nodes[turn % 2]!.url, nodes[(turn + 1) % 2]!.url];
    const sale = await apis[turn % 2]!.ok('post', '/sales', { site: 'hotel', plan: 'day', tender: 'cash' });
    for (const { code } of [sale.vouchers[0], stock[(turn * 97) % stock.length]]) {
      const guestAt = (origin: string, device = gateway.connect()) =>
        new Guest(origin, new Hotel(origin, '', 'hotel', gateway), device);
      const guest = guestAt(here);
      const visit = (await guest.arrive()).dom.querySelector('[name=visit]')!.getAttribute('value')!;
      const reply = await guestAt(there, guest.device).postLogin('voucher', { code, visit });
      expect([reply.status, guest.online]).toEqual([303, true]);
    }
  }

  async function rotate() {
    // A held row stops the command among the vouchers, wherever a fast machine would have got to.
    await database.query('begin');
    await database.query('select 1 from vouchers where id = $1 for no key update', [
      stock.map(({ id }) => id).sort()[2500],
    ]);
    const command = spawn(process.execPath, [FOYER, 'secret-key', 'rotate'], { env: environment });
    onTestFinished(() => void command.kill('SIGKILL'));
    command.stdin.end(NEXT);
    const moved = `select count(*) from vouchers where batch_id = '${batch.id}' and sealed_code like '2.%'`;
    await expect
      .poll(async () => Number((await database.query(moved)).rows[0].count), { timeout: 120_000 })
      .toBeGreaterThan(0);
    command.kill('SIGKILL');
    await once(command, 'exit');
    await database.query('rollback');
    expect(await under(1)).toBeGreaterThan(0);
    return runFoyer(['secret-key', 'finish'], { ...environment, FOYER_SECRET_KEY: NEXT });
  }

  const progress = { isDone: false };
  const rotation = rotate().finally(() => (progress.isDone = true));
  const trading = (async () => {
    for (let turn = 0; !progress.isDone; turn++) await trade(turn);
  })();
  const [finished] = await Promise.all([rotation, trading]);
  expect(finished).toMatchObject({ code: 0, stdout: expect.stringContaining('new data key: 2.') });
  await Promise.all([trade(0), trade(1)]);
  expect(await under(1)).toBe(0);
  for (const node of nodes) expect(node.log()).not.toContain('"level":50');
});
