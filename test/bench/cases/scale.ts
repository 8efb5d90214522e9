import { runFoyer } from '../../support/foyer-process.js';
import { Visitor } from '../../support/visitor.js';
import type { Chain } from '../chain.js';
import { chainWithHistory } from '../history.js';
import { alternate, percentile, perSecond, saturate } from '../load.js';
import { heading, row, target, type Options } from '../report.js';
import { CEILING } from './floor.js';

const TRIES = 21;
const FILTERED = [
  '/admin?site=hotel-7',
  '/admin/sessions?site=hotel-7',
  '/admin/sales?site=hotel-7',
  '/admin/sales?tender=cash',
  '/admin/sales?site=hotel-7&kind=refund',
  '/admin/reports?site=hotel-7',
  '/admin/reports?by=site',
  '/admin/reports?by=site&tender=cash',
  '/admin/reports?by=seller',
  '/admin/reports?by=plan',
  '/admin/reports?by=tender&seller=system:bench',
  '/admin/members?search=sample77',
  '/admin/audit?site=hotel-7',
  '/admin/audit?outcome=failure',
  '/admin/audit?action=site.created',
];
const SEARCHES = ['sample77', '02:31:07:00:07:00', 'ABCD-EFGH-JK', '101'];

/** Every page in the side bar, some filtered lists, and searches, as an owner who holds every site. */
async function adminPages(chain: Chain) {
  const person = { email: 'bench@example.com', password: 'a password for the benchmark' };
  await runFoyer(
    ['staff', 'create', '--email', person.email, '--role', 'owner'],
    { ...chain.environment, NODE_OPTIONS: undefined },
    person.password,
  );
  const owner = new Visitor(chain.server.url, { keepsCookies: true });
  const home = await (await (await owner.get('/admin/login')).submit('[name=password]', person)).follow();
  const inSideBar = home.dom.querySelectorAll('nav a').map((link) => link.getAttribute('href')!);
  const paths = new Map([...inSideBar, ...FILTERED].map((path) => [path, path]));
  for (const q of SEARCHES) paths.set(`search for ${q}`, (await home.submit('[name=q]', { q })).location!);

  const cookie = [...owner.cookies].map((pair) => pair.join('=')).join('; ');
  const time = async (name: string) => {
    const started = performance.now();
    const response = await fetch(chain.server.url + paths.get(name), { headers: { cookie }, redirect: 'manual' });
    await response.arrayBuffer();
    if (response.status >= 400) throw new Error(`${name} gave ${response.status}`);
    return performance.now() - started;
  };
  return { names: [...paths.keys()], time };
}

export async function scale({ seconds, rounds }: Options) {
  heading('1,000 sites, 1 million vouchers and 5 million audit entries, against a tenth of each');
  const [small, large] = [await chainWithHistory(100), await chainWithHistory(1000)];
  const logins = (chain: Chain) => () =>
    chain.stock(CEILING * seconds).then(() => saturate(() => chain.voucherLogin(), 64, seconds));
  for (const { chain } of [small, large]) await chain.warmUp();
  const runs = await alternate(rounds, { small: logins(small.chain), large: logins(large.chain) });
  row('a tenth', runs.small, small.chain.gauge);
  row('full size', runs.large, large.chain.gauge);
  target('logins against a tenth', perSecond(runs.large) / perSecond(runs.small), 'at least', 0.8);

  const [few, many] = [await adminPages(small.chain), await adminPages(large.chain)];
  // Each try goes through all the pages, so that a slow second costs many pages one try and not one page all of them.
  const tries = new Map(few.names.map((name) => [name, [] as [number, number][]]));
  for (let turn = 0; turn < TRIES; turn++) {
    for (const [name, times] of tries) times.push([await few.time(name), await many.time(name)]);
  }
  let worst = 0;
  console.log(`  ${`median of ${TRIES}, ms`.padEnd(46)} a tenth    full   ratio`);
  for (const [name, times] of tries) {
    const [before, after] = [0, 1].map((side) =>
      percentile(
        times.map((pair) => pair[side]!),
        0.5,
      ),
    ) as [number, number];
    console.log(
      `  ${name.padEnd(46)}${[before, after, after / before].map((value) => value.toFixed(1).padStart(8)).join('')}`,
    );
    worst = Math.max(worst, after / before);
  }
  target('the worst admin page against a tenth', worst, 'at most', 2);
  target('peak memory, MB', large.chain.gauge.peakMegabytes(), 'under', 400);
  await Promise.all([small.close(), large.close()]);
}
