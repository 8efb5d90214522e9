import { chainWithHistory } from '../history.js';
import { paced, percentile, pooled, saturate, type Run } from '../load.js';
import { heading, row, target, type Options } from '../report.js';
import { memberLogins } from './members.js';

const RATE = 100;
const LONGEST_ROUND_SECONDS = 300;

async function discard({ body }: Response) {
  for await (const chunk of body!) void chunk;
}

export async function busy({ seconds, rounds }: Options) {
  heading(`Voucher logins at ${RATE} a second while other work is done, at 100 sites with a year's history`);
  const { chain, close } = await chainWithHistory(100);
  const [memberLogin, batch] = [await memberLogins(chain), await chain.makeBatch(1000, { sites: ['hotel-0'] })];
  const works = {
    'members saturate hashing': () => saturate(memberLogin, 16, 2 * seconds),
    'a batch of 100,000': () => chain.makeBatch(100_000),
    'a PDF of 1,000': () => chain.call('GET', `/voucher-batches/${batch}/pdf`).then(discard),
    "a year's audit as CSV": () => chain.call('GET', '/audit', undefined, 'text/csv').then(discard),
  };
  const logins = (until: number | Promise<unknown>) => paced(() => chain.voucherLogin(), RATE, until);
  await chain.warmUp();
  await chain.stock(RATE * LONGEST_ROUND_SECONDS * rounds);

  // A quiet spell before each work, and one after the last.
  const quiet: Run[] = [await logins(seconds)];
  const sides = Object.entries(works).map(([name, work]) => ({ name, work, runs: [] as Run[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { work, runs } of sides) {
      runs.push(await logins(work()));
      quiet.push(await logins(seconds));
    }
  }

  row('quiet', pooled(quiet));
  for (const { name, runs } of sides) {
    const run = pooled(runs);
    row(name, run);
    target(
      'p99 against quiet',
      percentile(run.latencies, 0.99) / percentile(pooled(quiet).latencies, 0.99),
      'at most',
      3,
    );
    if (name.includes('batch')) target('seconds for a batch', run.seconds / rounds, 'under', 10);
  }
  target('peak memory, MB', chain.gauge.peakMegabytes(), 'under', 400);
  await close();
}
