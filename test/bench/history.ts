import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { Actor } from '#libs/authority';
import { DAY, HOUR, Log, packageFile, Settings } from '#libs/runtime';
import { Sales } from '#libs/sales';
import { withServices } from '../../apps/server/services.js';
import { Chain, scratchFolder, startGateways } from './chain.js';

/** For each site. A thousand sites so have a million vouchers and five million audit entries. */
const EACH = { vouchers: 1000, entries: 5000, members: 100, sales: 40 };
const YEAR = 360 * DAY;

const counting = (count: number) =>
  `with recursive counted (n) as (select 0 union all select n + 1 from counted where n + 1 < ${count})`;
const mac = (n: string) =>
  `printf('02:%02X:%02X:%02X:%02X:00', ${n} * 7 % 256, ${n} / 256 % 256, ${n} / 65536 % 256, ${n} % 251)`;

/** Logins of the past, written directly: a year of them through HTTP would take hours. */
function addThePast(file: string, sites: number) {
  const db = new Sqlite(file);
  const [now, entries] = [Date.now(), sites * EACH.entries];
  db.pragma('cache_size = -1000000');
  db.exec(`
    create temp table hotels as select rowid - 1 as n, id from sites;
    create index temp.hotel_numbers on hotels (n);
    begin;
    insert into passes (id, method, holder, plan, site_ids, used_bytes, created_at, started_at, ends_at, ended_at, end_reason)
      select v.id, 'voucher', 'voucher:' || v.id, b.plan, b.site_ids, 0, ${now - 2 * DAY}, ${now - 2 * DAY}, ${now - DAY}, ${now - DAY}, 'expired'
      from vouchers v join voucher_batches b on b.id = v.batch_id where v.number % 2 = 0;
    insert into sessions (id, pass_id, slot_id, site_id, mac, method, started_at, check_at, ended_at, end_reason)
      select id, id, id, site_ids ->> 0, ${mac('rowid')}, method, started_at, ended_at, ended_at, 'expired' from passes;
    ${counting(sites * EACH.members)}
    insert into members (id, username, name, plan, password_hash, password_version, created_at)
      select printf('00000000-0000-7000-8000-%012d', n), 'sample' || n, 'Sample' || n, 'day', 'none', 1, ${now} from counted;
    insert into member_handles select username, id from members;
    insert into member_words select username, id from members;
    ${counting(entries)}
    insert into audit_entries (at, action, outcome, actor, site_id, subject, method, reason, details, mac, address)
      select ${now - YEAR} + counted.n * ${Math.floor(YEAR / entries)},
        iif(counted.n % 7, 'login.succeeded', 'login.failed'), iif(counted.n % 7, 'success', 'failure'), 'guest', hotels.id,
        iif(counted.n % 7, 'voucher:' || (select id from passes where rowid = 1 + counted.n / 10), null), 'voucher',
        iif(counted.n % 7, null, 'wrong-code'), '{"plan":"day","by":"form","location":1}', ${mac('(counted.n / 10)')}, '198.51.100.7'
      from counted cross join hotels on hotels.n = counted.n % ${sites};
    commit;`);
  db.close();
}

async function addSales(folder: string, sites: number) {
  let at = Date.now() - EACH.sales * 18 * HOUR;
  const surroundings = {
    settings: Settings.from({ FOYER_DATA_DIR: folder }),
    log: Log.to('stderr', 'error'),
    clock: { now: () => at },
  };
  await withServices(surroundings, async (services) => {
    for (let round = 0; round < EACH.sales; round++) {
      at += 18 * HOUR;
      const sale = { plan: 'day', quantity: 1, tender: round % 2 ? 'cash' : 'card' } as const;
      await Promise.all(
        Array.from({ length: sites }, (_, site) =>
          services.get(Sales).sell(Actor.system('bench'), { ...sale, site: `hotel-${site}` }),
        ),
      );
    }
  });
}

async function make(sites: number) {
  const gateways = await startGateways(1);
  let chain = await Chain.start();
  const folder = chain.environment.FOYER_DATA_DIR!;
  await chain.addPlan();
  await chain.putSites(sites, gateways, 'POST');
  for (const { slug } of chain.doors) await chain.makeBatch(EACH.vouchers, { sites: [slug] });
  await chain.close({ keepData: true });
  addThePast(join(folder, 'foyer.sqlite'), sites);
  await addSales(folder, sites);

  // The server itself seals the past and tallies it.
  chain = await Chain.start({ FOYER_DATA_DIR: folder });
  const db = new Sqlite(join(folder, 'foyer.sqlite'), { readonly: true });
  const behind = db
    .prepare('select (select max(id) from audit_entries) - (select min(place) from audit_followers)')
    .pluck();
  while (((behind.get() as number | null) ?? Infinity) > 100) await sleep(2000);
  db.close();
  await Promise.all([chain.close({ keepData: true }), gateways[0]!.close()]);
  return folder;
}

/** The data directory of a chain with a year behind it. It is kept under .cache until a migration changes. */
export async function history(sites: number) {
  const migrations = packageFile('libs', 'database', 'migrations');
  const schema = readdirSync(migrations).reduce(
    (hash, file) => hash.update(readFileSync(join(migrations, file))),
    createHash('sha256'),
  );
  const kept = packageFile('.cache', `history-${sites}-${schema.digest('hex').slice(0, 8)}`);
  if (!existsSync(kept)) {
    console.log(`  (making a year's history for ${sites} sites, once; this takes minutes)`);
    renameSync(await make(sites), kept);
  }
  return kept;
}

/** A server on a copy of such a history. */
export async function chainWithHistory(sites: number) {
  const folder = scratchFolder();
  cpSync(await history(sites), folder, { recursive: true });
  const [chain, gateways] = [await Chain.start({ FOYER_DATA_DIR: folder }), await startGateways(20)];
  await chain.putSites(sites, gateways, 'PATCH');
  return { chain, close: () => Promise.all([chain.close(), ...gateways.map((gateway) => gateway.close())]) };
}
