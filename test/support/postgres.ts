import { execFile, execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chown, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { findPostgres } from '../../scripts/programs.js';
import { freePort } from './free-port.js';

export interface Postgres {
  url: string;
  /** Stops the server and deletes its data. */
  stop(): Promise<void>;
  /** Drops every connection, runs `whileDown`, and comes back on the same port with the same data. */
  restart(whileDown?: () => Promise<unknown>, how?: 'orderly' | 'crash'): Promise<void>;
}

/** A throwaway cluster on loopback. Commits skip the disk flush unless `durable`, which benchmarks need. */
export async function startPostgres({ durable = false } = {}): Promise<Postgres> {
  const programs = findPostgres();
  if (!programs) throw new Error('PostgreSQL is not installed. Run `npm test`, or set POSTGRES_BIN.');

  const folder = await mkdtemp(join(tmpdir(), 'foyer-postgres-'));
  const account = unprivilegedAccount();
  if (account) await chown(folder, account.uid, account.gid);
  const options = { ...account, cwd: folder, env: { ...process.env, LC_ALL: 'C' } };

  const password = randomBytes(12).toString('hex');
  await writeFile(join(folder, 'password'), password);
  const init = '-D data -U foyer --pwfile=password --auth=password --encoding=UTF8 --no-locale --no-sync';
  await promisify(execFile)(join(programs, 'initdb'), init.split(' '), options);

  const port = await freePort();
  const settings = {
    port,
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
    max_connections: 300,
    fsync: durable,
  };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const start = () => serve(join(programs, 'postgres'), ['-D', 'data', ...flags], options);
  let shutDown = await start();

  return {
    url: `postgres://foyer:${password}@127.0.0.1:${port}/postgres`,
    async stop() {
      await shutDown('SIGQUIT');
      await rm(folder, { recursive: true, force: true });
    },
    async restart(whileDown, how) {
      await shutDown(how === 'crash' ? 'SIGQUIT' : 'SIGINT');
      try {
        await whileDown?.();
      } finally {
        shutDown = await start();
      }
    },
  };
}

/** Makes an empty database on the server and returns its URL. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `foyer_${randomBytes(8).toString('hex')}`;
  const client = new pg.Client(serverUrl);
  await client.connect();
  try {
    await client.query(`CREATE DATABASE ${name}`);
  } finally {
    await client.end();
  }
  return new URL(`/${name}`, serverUrl).href;
}

/** Resolves, once the server takes connections, with the way to end it: SIGINT is orderly, SIGQUIT immediate. */
async function serve(program: string, args: string[], options: SpawnOptions) {
  const server = spawn(program, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const abandon = () => server.kill('SIGQUIT');
  process.once('exit', abandon);
  const exited = once(server, 'exit').finally(() => process.off('exit', abandon));

  let log = '';
  await new Promise<void>((resolve, reject) => {
    server.stderr.on('data', (chunk) => {
      log = log.slice(-4000) + chunk;
      if (log.includes('ready to accept connections')) resolve();
    });
    exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });

  return async (signal: 'SIGINT' | 'SIGQUIT') => {
    server.kill(signal);
    await exited;
  };
}

/** PostgreSQL refuses to run as root. */
function unprivilegedAccount() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}
