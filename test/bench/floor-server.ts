// The least that a whole login can cost in Node: two requests, the same three gateway calls, and two durable group commits.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import Sqlite from 'better-sqlite3';
import { Pool } from 'undici';

const { file, gateways } = JSON.parse(process.env.FLOOR!) as { file: string; gateways: Record<string, string> };
const pools = new Map(
  Object.entries(gateways).map(([slug, url]) => [
    slug,
    new Pool(url, { connections: 16, connect: { rejectUnauthorized: false } }),
  ]),
);

const db = new Sqlite(file);
db.pragma('journal_mode = WAL');
db.pragma('synchronous = FULL');
db.exec('create table logins (sid text not null, step text not null)');
const insert = db.prepare('insert into logins values (?, ?)');
const waiting: { row: string[]; done: () => void }[] = [];
const flush = db.transaction((group: typeof waiting) => group.forEach(({ row }) => insert.run(row)));

function commit(...row: string[]) {
  return new Promise<void>((done) => {
    if (waiting.push({ row, done }) > 1) return;
    setImmediate(() => {
      const group = waiting.splice(0);
      flush(group);
      group.forEach(({ done }) => done());
    });
  });
}

async function call(slug: string, query: string) {
  const { body } = await pools.get(slug)!.request({ method: 'GET', path: `/api/?api_password=admin&${query}` });
  if (!/^resultcode = 0$/m.test(await body.text())) throw new Error(`refused: ${query}`);
}

const server = createServer(async (request, response) => {
  const [, slug = '', asked] = /^\/login\/([^?]+)(?:\?sid=(.*))?/.exec(request.url!) ?? [];
  if (request.method === 'GET') {
    await call(slug, `op=sid_get&sid=${asked}`);
    return response.end(`<form><input name="visit" value="${asked}"></form>`);
  }
  const sid = new URLSearchParams(await text(request)).get('sid')!;
  await commit(sid, 'reserved');
  await call(slug, `op=account_add&creator=floor&plan_name=Basic&userid=${sid}&password=${sid}&sharing_max=1`);
  await call(slug, `op=auth_login&sid=${sid}&userid=${sid}&password=${sid}`);
  await commit(sid, 'admitted');
  response.writeHead(303, { location: '/status' }).end();
});
server.keepAliveTimeout = 72_000;
server.listen(0, '127.0.0.1', () =>
  console.log(JSON.stringify({ port: (server.address() as AddressInfo).port, msg: 'listening' })),
);
