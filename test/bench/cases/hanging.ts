import { Chain, startGateways } from '../chain.js';
import { Guests } from '../guests.js';
import { alternate, paced, perSecond, saturate } from '../load.js';
import { heading, row, target, type Options } from '../report.js';
import { CEILING } from './floor.js';

const [SITES, SICK] = [50, 5];
/** Guests keep arriving at the sick sites, at ten a second each. */
const SICK_RATE = 10 * SICK;

export async function hanging({ seconds, rounds }: Options) {
  heading(`Voucher logins at ${SITES - SICK} healthy sites while the gateways of ${SICK} others hang, 64 at once`);
  const gateways = await startGateways(SITES);
  const chain = await Chain.open(gateways);
  const [sick, healthy] = [
    new Guests(chain.server.url, chain.doors.slice(0, SICK)),
    new Guests(chain.server.url, chain.doors.slice(SICK)),
  ];
  // Longer than a call's deadline, so that a round holds waiting calls, timeouts and open circuits alike.
  const length = Math.max(seconds, 8);

  async function round(hang: boolean) {
    await chain.stock(CEILING * length);
    for (const { faults } of gateways.slice(0, SICK)) await (hang ? faults.hang() : faults.up());
    const arrivals = paced(() => chain.voucherLogin(sick).catch(() => undefined), SICK_RATE, length);
    const run = await saturate(() => chain.voucherLogin(healthy), 64, length);
    await arrivals;
    return run;
  }
  await chain.warmUp();
  const runs = await alternate(rounds, { normal: () => round(false), hanging: () => round(true) });
  row('all gateways well', runs.normal);
  row('a tenth hanging', runs.hanging, chain.gauge);
  target('against normal', perSecond(runs.hanging) / perSecond(runs.normal), 'at least', 0.9);
  target('peak memory, MB', chain.gauge.peakMegabytes(), 'under', 400);
  await Promise.all([sick.close(), healthy.close(), ...gateways.map((gateway) => gateway.close())]);
  await chain.close();
}
