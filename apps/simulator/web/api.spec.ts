import { once } from 'node:events';
import { connect } from 'node:tls';
import { describe, expect, it, vi } from 'vitest';
import { bareGateway } from '../../../test/support/bare-gateway.js';
import { startSimulator, type Simulator } from '../index.js';

const ann = { creator: 'test', plan_name: 'Basic', userid: 'ann' };

async function peerCertificate({ apiUrl }: Simulator) {
  const socket = connect({ host: '127.0.0.1', port: Number(new URL(apiUrl).port), rejectUnauthorized: false });
  await once(socket, 'secureConnect');
  const { subject, fingerprint256 } = socket.getPeerCertificate();
  socket.destroy();
  return { name: subject.CN, sha256: fingerprint256.replaceAll(':', '').toLowerCase() };
}

describe('transport', () => {
  it('serves the certificate whose fingerprint it states, also after a swap', async () => {
    const { simulator } = await bareGateway();
    const first = simulator.certificateSha256;
    expect(await peerCertificate(simulator)).toEqual({ name: 'ezxcess.antlabs.com', sha256: first });
    await simulator.replaceCertificate();
    expect(simulator.certificateSha256).not.toBe(first);
    expect((await peerCertificate(simulator)).sha256).toBe(simulator.certificateSha256);
  });

  it('with legacy TLS, only a client that allows TLS 1.0 gets through', async () => {
    const { simulator, send } = await bareGateway({ quirks: { legacyTls: true } });
    await expect(send('api_version')).rejects.toThrow(/protocol/i);
    expect((await send('api_version', {}, { minVersion: 'TLSv1', ciphers: 'DEFAULT@SECLEVEL=0' })).status).toBe(200);
    simulator.configure({ quirks: { legacyTls: false } });
    expect((await send('api_version')).status).toBe(200);
  });

  it('quirks change the line ends, character set and status of a reply', async () => {
    const quirks = { lineEnding: 'crlf', blankLines: true, charset: 'latin1', errorStatus: 500 } as const;
    const { simulator, send } = await bareGateway({ tls: false, quirks });
    simulator.pms.checkIn({ room: '1', name: 'Müller' });
    const { body } = await send('pms_guest_status', { room_no: 1 });
    expect(body.toString('latin1')).toContain('\r\n\r\nguest_name = Müller\r\n');
    expect((await send('nonsense')).status).toBe(500);
  });

  it.each([
    ['html', 200],
    ['forbidden', 403],
    ['redirect', 302],
    ['empty', 200],
  ] as const)('a blocked caller can get %s, and its call does nothing', async (callerBlocked, status) => {
    const { simulator, send } = await bareGateway({ quirks: { callerBlocked } });
    expect((await send('account_add', ann)).status).toBe(status);
    expect(simulator.accounts()).toEqual([]);
  });

  it('quirks change the headers of a reply', async () => {
    const { simulator, send } = await bareGateway();
    const headers = async () => (await send('api_version', {}, { headers: { connection: 'keep-alive' } })).headers;
    expect(await headers()).toMatchObject({ connection: 'keep-alive', 'content-type': 'text/plain' });
    simulator.configure({ quirks: { keepAlive: false, dateHeader: false, contentType: 'text/html' } });
    expect(await headers()).toMatchObject({ connection: 'close', 'content-type': 'text/html' });
    expect(await headers()).not.toHaveProperty('date');
  });

  it('a rate limit lifts with the next second', async () => {
    const { send, passMinutes } = await bareGateway({ quirks: { callsPerSecond: 1 } });
    expect([(await send('api_version')).status, (await send('api_version')).status]).toEqual([200, 429]);
    passMinutes(1);
    expect((await send('api_version')).status).toBe(200);
  });

  it('a taken port and an unknown quirk stop the start with their cause', async () => {
    const { simulator } = await bareGateway();
    await expect(startSimulator({ lanPort: Number(new URL(simulator.lanUrl).port) })).rejects.toThrow('EADDRINUSE');
    await expect(startSimulator({ quirks: { sidAlone: true } as object })).rejects.toThrow('sidAlone');
  });
});

describe('faults', () => {
  it('a lost request and a refusal do nothing, while a lost reply has acted', async () => {
    const { simulator, code } = await bareGateway();
    simulator.faults.loseRequest('account_add');
    simulator.faults.refuse('account_add', 98, 2);
    simulator.faults.loseReply('account_add');
    await expect(code('account_add', ann)).rejects.toThrow();
    expect([await code('account_add', ann), await code('account_add', ann)]).toEqual([98, 98]);
    expect(simulator.accounts()).toEqual([]);
    await expect(code('account_add', ann)).rejects.toThrow();
    expect(simulator.accounts()).toHaveLength(1);
    expect(simulator.calls).toEqual(Array(3).fill({ op: 'account_add', args: ann }));
  });

  it('a gateway that is down or hanging does nothing, and comes back at the same address', async () => {
    const { simulator, code } = await bareGateway();
    await simulator.faults.down();
    await expect(code('account_add', ann)).rejects.toThrow();
    simulator.faults.hang();
    const hanging = code('account_add', ann);
    await vi.waitUntil(() => simulator.calls.length === 1, 30_000);
    simulator.faults.up();
    await expect(hanging).rejects.toThrow();
    expect(await code('account_add', ann)).toBe(0);
  });

  it('a slow gateway acts before it answers', async () => {
    const { simulator, code } = await bareGateway();
    simulator.faults.slow(600_000);
    const waiting = code('account_add', ann);
    await vi.waitUntil(() => simulator.accounts().length === 1, 30_000);
    void simulator.faults.down();
    await expect(waiting).rejects.toThrow();
  });

  it('a held call acts only once released', async () => {
    const { simulator, code } = await bareGateway();
    const held = simulator.faults.hold('account_add');
    const result = code('account_add', ann);
    await held.reached;
    expect(simulator.accounts()).toEqual([]);
    held.release();
    expect(await result).toBe(0);
  });

  it('a wrong clock shows in the Date header and decides validity', async () => {
    const { simulator, send, logIn, unixNow } = await bareGateway();
    simulator.addAccount({ code: 'abc', validUntil: unixNow() + 60 });
    simulator.faults.skewClock(3_600_000);
    expect((await send('api_version')).headers.date).toBe('Fri, 01 Mar 2030 11:00:00 GMT');
    expect(await logIn(simulator.connect(), { code: 'abc' })).toBe(162);
    simulator.faults.clear();
    expect(await logIn(simulator.connect(), { code: 'abc' })).toBe(0);
  });

  it('a reboot loses sessions and SIDs, and keeps accounts', async () => {
    const { simulator, code, logIn } = await bareGateway();
    simulator.addAccount({ code: 'abc' });
    const phone = simulator.connect();
    const sid = phone.sid();
    await logIn(phone, { code: 'abc' });
    await simulator.faults.reboot();
    expect([phone.online, await code('sid_get', { sid })]).toEqual([false, 105]);
    expect(await logIn(phone, { code: 'abc' })).toBe(0);
  });
});
