import { Chain, startGateways } from '../chain.js';
import { paced, percentile } from '../load.js';
import { heading, row, target, type Options } from '../report.js';

const RATE = 150;

export async function soak({ soakMinutes }: Options) {
  heading(`${soakMinutes} minutes of ${RATE} voucher logins a second, on one-minute passes that expire meanwhile`);
  const gateways = await startGateways(10);
  const chain = await Chain.open(gateways);
  await chain.addPlan('minute', 1);
  await chain.stock(Math.ceil(RATE * 60 * soakMinutes * 1.02), 'minute');

  const samples: number[] = [];
  const timer = setInterval(() => samples.push(chain.gauge.megabytes()), 1000);
  row('Foyer', await paced(() => chain.voucherLogin(), RATE, soakMinutes * 60), chain.gauge);
  clearInterval(timer);
  const tenths = Array.from({ length: 10 }, (_, tenth) =>
    percentile(samples.slice((tenth * samples.length) / 10, ((tenth + 1) * samples.length) / 10), 0.5),
  );
  console.log(`  median memory in each tenth, MB: ${tenths.map((value) => value.toFixed(0)).join(' ')}`);
  // The first passes expire, and the database's caches fill, during the first three tenths.
  const [early, late] = [percentile(tenths.slice(3, 6), 0.5), percentile(tenths.slice(7), 0.5)];
  target('late against early memory', Number((late / early).toFixed(2)), 'at most', 1);
  target('peak memory, MB', chain.gauge.peakMegabytes(), 'under', 400);
  await chain.close();
  await Promise.all(gateways.map((gateway) => gateway.close()));
}
