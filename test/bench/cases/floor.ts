import { createDatabase, startPostgres } from '../../support/postgres.js';
import { Chain, startFloor, startGateways } from '../chain.js';
import { alternate, perSecond, repeat, saturate, WARM_UP_LOGINS } from '../load.js';
import { heading, ratio, row, target, type Options } from '../report.js';

/** More logins a second than any round will reach. */
export const CEILING = 6000;

async function againstTheFloor(
  { seconds, rounds }: Options,
  { sites = 10, atOnce = 64, roundTripMs = 0, settings = {} },
) {
  const gateways = await startGateways(sites);
  const chain = await Chain.open(gateways, settings);
  const floor = await startFloor(chain.doors);
  await repeat(WARM_UP_LOGINS, floor.login);
  await chain.warmUp();
  for (const gateway of gateways) gateway.faults.slow(roundTripMs);
  const runs = await alternate(rounds, {
    floor: () => saturate(floor.login, atOnce, seconds),
    foyer: () => chain.stock(CEILING * seconds).then(() => saturate(() => chain.voucherLogin(), atOnce, seconds)),
  });
  row('bare node:http floor', runs.floor, floor.gauge);
  row('Foyer', runs.foyer, chain.gauge);
  const result = { share: perSecond(runs.foyer) / perSecond(runs.floor), megabytes: chain.gauge.peakMegabytes() };
  await Promise.all([chain.close(), floor.close()]);
  await Promise.all(gateways.map((gateway) => gateway.close()));
  return result;
}

export async function floor(options: Options) {
  heading('Whole voucher logins on SQLite, 64 at once, 10 sites');
  const { share, megabytes } = await againstTheFloor(options, {});
  target('against the floor', share, 'at least', 0.4);
  target('peak memory, MB', megabytes, 'under', 300);
}

export async function postgres(options: Options) {
  heading('Whole voucher logins on PostgreSQL, on the same machine, 64 at once, 10 sites');
  const server = await startPostgres({ durable: true });
  const settings = {
    FOYER_DATABASE_URL: await createDatabase(server.url),
    FOYER_SECRET_KEY: 'a key for benchmarks, and for nothing else',
  };
  ratio('against the floor', (await againstTheFloor(options, { settings })).share);
  await server.stop();
}

export async function far(options: Options) {
  heading('Whole voucher logins on SQLite, gateways 150 ms away, 400 at once, 50 sites');
  const { share, megabytes } = await againstTheFloor(options, { sites: 50, atOnce: 400, roundTripMs: 150 });
  ratio('against the floor', share);
  target('peak memory, MB', megabytes, 'under', 400);
}
