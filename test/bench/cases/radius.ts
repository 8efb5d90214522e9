import { Chain, startGateways } from '../chain.js';
import { startFreeRadius } from '../freeradius.js';
import { alternate, perSecond, saturate } from '../load.js';
import { heading, row, target, type Options } from '../report.js';
import { CEILING } from './floor.js';

export async function radius({ seconds, rounds }: Options) {
  heading("Whole voucher logins against FreeRADIUS's password checks, both on SQLite, 32 at once");
  const peer = await startFreeRadius();
  const gateways = await startGateways(10);
  const chain = await Chain.open(gateways);
  await chain.warmUp();
  const runs = await alternate(rounds, {
    peer: () => peer.check(1000 * seconds),
    foyer: () => chain.stock(CEILING * seconds).then(() => saturate(() => chain.voucherLogin(), 32, seconds)),
  });
  row('FreeRADIUS', runs.peer);
  row('Foyer', runs.foyer, chain.gauge);
  target('against FreeRADIUS', perSecond(runs.foyer) / perSecond(runs.peer), 'at least', 1);
  await Promise.all([chain.close(), peer.close(), ...gateways.map((gateway) => gateway.close())]);
}
