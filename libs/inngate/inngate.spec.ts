import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { type CallReport, InnGate, type InnGateOptions } from './index.js';

type Script = (response: ServerResponse, request: IncomingMessage, nth: number) => unknown;

const OK = 'result = ok\nresultcode = 0\n';
const PASSWORD = 'api-hunter2';

/** A server that answers as told, and a client for it. */
async function scripted(script: Script, options: Partial<InnGateOptions> = {}) {
  const ops: (string | null)[] = [];
  const sockets = new Set();
  const server = createServer((request, response) => {
    sockets.add(request.socket);
    script(response, request, ops.push(new URLSearchParams(request.url?.split('?')[1]).get('op')));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const gateway = new InnGate({ url, apiPassword: PASSWORD, deadlineMs: 30_000, ...options });
  onTestFinished(async () => {
    server.close().closeAllConnections();
    await gateway.close();
  });
  return { gateway, ops, sockets, server };
}

const failureOf = (call: Promise<unknown>) => call.then(undefined, (error: unknown) => error);

describe.each<[string, string, string, Script]>([
  ['a page', 'not-an-inngate', 'html', (res, req) => res.end(`<pre>${req.url}\n${OK}</pre>`)],
  ['a redirect', 'not-an-inngate', 'redirect', (res, req) => res.writeHead(302, { location: req.url }).end(OK)],
  ['no body', 'not-an-inngate', 'empty', (res) => res.end()],
  ['a flood', 'not-an-inngate', 'oversized', (res) => res.end(OK + 'x'.repeat(2 ** 21))],
  ['no result code', 'not-an-inngate', 'malformed', (res, req) => res.end(`url = ${req.url}`)],
  ['no HTTP', 'not-an-inngate', 'malformed', (_, req) => req.socket.end(`What is ${req.url}?\r\n`)],
  ['a reset', 'unreachable', 'connection-lost', (res) => res.destroy()],
  [
    'half a reply',
    'unreachable',
    'connection-lost',
    (res) => res.writeHead(200, { 'content-length': 999 }).write(OK, () => res.destroy()),
  ],
])('answered with %s', (_, kind, reason, script) => {
  test(`a read fails as ${kind}, a write as unknown, and neither is repeated or shows a secret`, async () => {
    const { gateway, ops } = await scripted(script);
    const read = await failureOf(gateway.call('sid_get'));
    const write = await failureOf(gateway.call('new_module', { password: 'guest-hunter2' }));

    expect(read).toMatchObject({ kind, reason });
    expect(write).toMatchObject({ kind: 'outcome-unknown', op: 'new_module', cause: { kind, reason } });
    expect(ops).toEqual(['sid_get', 'new_module']);
    expect(inspect([read, write, gateway], { depth: null, showHidden: true })).not.toContain('hunter2');
  });
});

test("a refusal carries the code, and the gateway's words unless they quote a secret", async () => {
  const { gateway } = await scripted((res, req, nth) => {
    res.writeHead(500).end(`resultcode = 160\nerror = ${['Bad user', 'Not pa ss', req.url][nth - 1]}`);
  });
  for (const gatewayMessage of ['Bad user', undefined, undefined]) {
    const refused = await failureOf(gateway.call('auth_login', { password: 'pa ss' }));
    expect(refused).toMatchObject({ name: 'GatewayRefused', op: 'auth_login', code: 160, gatewayMessage });
  }
});

test('a write to a closed port is unreachable, not unknown', async () => {
  const { gateway, server } = await scripted(() => {});
  await once(server.close(), 'close');
  await expect(gateway.call('pms_post')).rejects.toMatchObject({
    reason: 'connect-failed',
    systemCode: 'ECONNREFUSED',
  });
});

test('calls in turn share one connection, and each is reported', async () => {
  const reports: CallReport[] = [];
  const { gateway, sockets } = await scripted((res, _, nth) => res.end(nth < 3 ? OK : 'resultcode = 2'), {
    onCall: (report) => reports.push(report),
  });
  for (const op of ['a', 'b', 'c']) await failureOf(gateway.call(op));
  expect(sockets.size).toBe(1);
  expect(reports.map(({ op, outcome }) => `${op} ${outcome}`)).toEqual(['a ok', 'b ok', 'c wrong-api-password']);
});

test('when a kept connection dies, a read is sent once more and a write is not', async () => {
  const { gateway, ops } = await scripted((res, _, nth) => (nth % 2 ? res.end(OK) : res.destroy()));
  await gateway.call('api_version');
  await gateway.call('sid_get');
  await expect(gateway.call('pms_post')).rejects.toMatchObject({ kind: 'outcome-unknown' });
  expect(ops).toEqual(['api_version', 'sid_get', 'sid_get', 'pms_post']);
});

test('a full queue refuses at once, and a write that expires in the queue is never sent', async () => {
  const held: ServerResponse[] = [];
  const { gateway, ops } = await scripted((res, _, nth) => (nth === 1 ? held.push(res) : res.end(OK)), {
    connections: 1,
    maxQueued: 1,
  });
  const first = gateway.call('first');
  const queued = failureOf(gateway.call('queued', {}, { deadlineMs: 20 }));
  await expect(gateway.call('surplus')).rejects.toMatchObject({ kind: 'unreachable', reason: 'queue-full' });
  expect(await queued).toMatchObject({ kind: 'unreachable', reason: 'timeout' });

  await vi.waitUntil(() => held[0], 30_000).then((response) => response.end(OK));
  await Promise.all([first, gateway.call('last')]);
  expect(ops).toEqual(['first', 'last']);
});

test('a write whose deadline passes after sending is unknown, and its place goes to the next call', async () => {
  const { gateway, server } = await scripted((res, _, nth) => nth > 1 && res.end(OK), { connections: 1 });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const late = failureOf(gateway.call('pms_post', {}, { deadlineMs: 100 }));
  const next = gateway.call('next');
  await once(server, 'request');
  vi.advanceTimersByTime(100);

  expect(await late).toMatchObject({ kind: 'outcome-unknown', cause: { reason: 'timeout' } });
  expect((await next).fields.result).toBe('ok');
});

test('a write whose deadline passes while the name is being looked up is unreachable', async () => {
  const gateway = new InnGate({ url: 'http://localhost', apiPassword: PASSWORD, deadlineMs: 20, lookup: () => {} });
  await expect(gateway.call('pms_post')).rejects.toMatchObject({ kind: 'unreachable', reason: 'timeout' });
  await gateway.close();
});

test('calls in the queue fail unsent when the circuit opens', async () => {
  const { gateway, ops } = await scripted(() => undefined, { connections: 1, breaker: { failures: 1 } });
  const hanging = failureOf(gateway.call('hanging', {}, { deadlineMs: 50 }));
  const queued = await Promise.all([failureOf(gateway.call('second')), failureOf(gateway.call('third'))]);
  expect(queued).toMatchObject(Array(2).fill({ kind: 'unreachable', reason: 'circuit-open' }));
  await hanging;
  await gateway.close();
  expect(ops.filter((op) => op !== 'hanging')).toEqual([]);
});

test('failures open the circuit, and refusals do not', async () => {
  const { gateway, ops } = await scripted((res, _, nth) => res.end(nth <= 2 ? 'resultcode = 98' : ''), {
    breaker: { failures: 2, coolDownMs: 600_000 },
  });
  for (let call = 0; call < 4; call++) await failureOf(gateway.call('sid_get'));
  await expect(gateway.call('pms_post')).rejects.toMatchObject({ kind: 'unreachable', reason: 'circuit-open' });
  expect([gateway.circuit, ops.length]).toEqual(['open', 4]);
});

test('a burst keeps to its connections, gets its own answers, and is finished by close', async () => {
  const { gateway, sockets } = await scripted((res, req) => res.end(`${OK}n = ${req.url?.split('n=').at(-1)}`), {
    connections: 4,
  });
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  const burst = Promise.all(numbers.map(async (n) => (await gateway.call('echo', { n })).number('n')));
  await gateway.close();

  expect(await burst).toEqual(numbers);
  expect(sockets.size).toBe(4);
  await expect(gateway.call('echo')).rejects.toMatchObject({ reason: 'closed' });
});
