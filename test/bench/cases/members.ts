import { availableParallelism } from 'node:os';
import { hash, verify } from '@node-rs/argon2';
import { Chain, startGateways } from '../chain.js';
import { alternate, perSecond, repeat, saturate } from '../load.js';
import { heading, row, target, type Options } from '../report.js';

/** Enough that each ends with a few devices, as real members do. */
const MEMBERS = 1000;
const PASSWORD = 'a-password-for-the-benchmark';

/** Adds members, and returns the action of logging the next one in on a new device. */
export async function memberLogins(chain: Chain) {
  const member = (number: number) => ({ username: `bench-${number}`, password: PASSWORD, plan: 'day' });
  await repeat(MEMBERS, (number) => chain.call('POST', '/members', member(number)));
  let turn = 0;
  return () => chain.guests.logIn(`method=member&username=bench-${turn++ % MEMBERS}&password=${PASSWORD}`);
}

export async function members({ seconds, rounds }: Options) {
  heading('Whole member logins against bare Argon2id verification on every core');
  const gateways = await startGateways(10);
  const chain = await Chain.open(gateways);
  const login = await memberLogins(chain);
  await chain.warmUp();
  const hashed = await hash(PASSWORD, { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 });
  const runs = await alternate(rounds, {
    bare: () => saturate(() => verify(hashed, PASSWORD), availableParallelism(), seconds),
    foyer: () => saturate(login, 16, seconds),
  });
  row('bare Argon2id', runs.bare);
  row('Foyer', runs.foyer, chain.gauge);
  target('against bare Argon2id', perSecond(runs.foyer) / perSecond(runs.bare), 'at least', 0.8);
  target('peak memory, MB', chain.gauge.peakMegabytes(), 'under', 400);
  await Promise.all([chain.close(), ...gateways.map((gateway) => gateway.close())]);
}
