import { execFile, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { findProgram } from '../../scripts/programs.js';
import { scratchFolder } from './chain.js';
import type { Run } from './load.js';

const STOCK = '/etc/freeradius/3.0/mods-config/sql/main/sqlite';
const USERS = 100_000;

/** Only the SQL and PAP modules, which spares FreeRADIUS the other steps of its default site. */
const configuration = (folder: string, port: number) => `
  libdir = /usr/lib/freeradius
  logdir = ${folder}
  run_dir = ${folder}
  max_requests = 1000000
  client loopback {
    ipaddr = 127.0.0.1
    secret = benchmark
  }
  thread pool {
    start_servers = 32
    max_servers = 32
    min_spare_servers = 3
    max_spare_servers = 32
  }
  modules {
    expr {
    }
    pap {
    }
    sql {
      dialect = sqlite
      driver = rlm_sql_sqlite
      sqlite {
        filename = ${folder}/radius.sqlite
        busy_timeout = 5000
      }
      acct_table1 = radacct
      acct_table2 = radacct
      postauth_table = radpostauth
      authcheck_table = radcheck
      groupcheck_table = radgroupcheck
      authreply_table = radreply
      groupreply_table = radgroupreply
      usergroup_table = radusergroup
      client_table = nas
      group_attribute = SQL-Group
      pool {
        start = 32
        min = 32
        max = 32
      }
      $INCLUDE ${STOCK}/queries.conf
    }
  }
  instantiate {
    expr
  }
  server default {
    listen {
      type = auth
      ipaddr = 127.0.0.1
      port = ${port}
    }
    authorize {
      sql
      pap
    }
    authenticate {
      pap
    }
    post-auth {
      sql
    }
  }
`;

async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  socket.close();
  return port;
}

/** Debian's FreeRADIUS on loopback, with its stock schema and queries on SQLite in WAL mode. Reading those needs root. */
export async function startFreeRadius() {
  const [server, client] = [findProgram('freeradius'), findProgram('radclient')];
  if (!server || !client)
    throw new Error('This case needs FreeRADIUS. On Debian: apt-get install freeradius freeradius-utils');
  const [folder, port] = [scratchFolder(), await freeUdpPort()];
  const db = new Sqlite(join(folder, 'radius.sqlite'));
  db.pragma('journal_mode = WAL');
  db.exec(readFileSync(`${STOCK}/schema.sql`, 'utf8'));
  db.exec(`
    with recursive users (n) as (select 0 union all select n + 1 from users where n + 1 < ${USERS})
    insert into radcheck (username, attribute, op, value) select 'guest' || n, 'Cleartext-Password', ':=', 'secret' || n from users`);
  writeFileSync(join(folder, 'radiusd.conf'), configuration(folder, port));

  const child = spawn(server, ['-f', '-l', 'stdout', '-d', folder], { stdio: ['ignore', 'pipe', 'inherit'] });
  let said = '';
  await new Promise<void>((resolve, reject) => {
    child.stdout.on('data', (chunk) => (said = said.slice(-4000) + chunk).includes('Ready to process') && resolve());
    child.once('exit', () => reject(new Error(`FreeRADIUS did not start:\n${said}`)));
  });
  const accepted = () =>
    db.prepare(`select count(*) from radpostauth where reply = 'Access-Accept'`).pluck().get() as number;

  return {
    /** Has radclient check so many passwords, 32 at once. Only an acceptance that was logged counts. */
    async check(count: number): Promise<Run> {
      const users = Array.from({ length: count }, () => Math.floor(Math.random() * USERS));
      writeFileSync(
        join(folder, 'requests'),
        users.map((n) => `User-Name = guest${n}, User-Password = secret${n}\n`).join('\n'),
      );
      const [before, started] = [accepted(), performance.now()];
      await new Promise((resolve) =>
        execFile(
          client,
          ['-q', '-p', '32', '-f', join(folder, 'requests'), `127.0.0.1:${port}`, 'auth', 'benchmark'],
          resolve,
        ),
      );
      const [seconds, done] = [(performance.now() - started) / 1000, Math.min(count, accepted() - before)];
      return { seconds, latencies: Array<number>(done).fill(0), failures: count - done };
    },
    async close() {
      child.kill();
      await once(child, 'exit');
      db.close();
      rmSync(folder, { recursive: true });
    },
  };
}
