import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { TLSSocket, TlsOptions } from 'node:tls';
import { generate } from 'selfsigned';
import { expect, onTestFinished, test } from 'vitest';
import { InnGate, type InnGateOptions, readCertificate } from './index.js';

const NAME = 'gateway.example';

async function identity() {
  const { private: key, cert } = await generate([{ name: 'commonName', value: NAME }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: NAME }] }],
  });
  return { key, cert, pin: new X509Certificate(cert).fingerprint256.replaceAll(':', '').toLowerCase() };
}

const [own, other] = await Promise.all([identity(), identity()]);

/** It closes the connection after each reply, so that every call needs a handshake. */
async function serve(tls: TlsOptions = {}) {
  const resumed: boolean[] = [];
  const server = createServer({ ...own, ...tls }, (request, response) => {
    resumed.push((request.socket as TLSSocket).isSessionReused());
    response.writeHead(200, { connection: 'close' }).end('resultcode = 0');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = (options: Partial<InnGateOptions>) =>
    new InnGate({ url, apiPassword: 'x', deadlineMs: 30_000, ...options });
  return { server, url, resumed, client };
}

test.each([
  ['unknown', {}],
  ['not the pinned one', { certificateSha256: other.pin }],
  ['vouched for but not the pinned one', { ca: own.cert, certificateName: NAME, certificateSha256: other.pin }],
  ['issued to another name', { ca: own.cert }],
])('a certificate that is %s is refused each time, with its fingerprint, and nothing is sent', async (_, trust) => {
  const { client, resumed } = await serve();
  const gateway = client({ ...trust, breaker: { failures: 1 } });
  for (let attempt = 0; attempt < 3; attempt++) {
    await expect(gateway.call('pms_post')).rejects.toMatchObject({
      name: 'UntrustedCertificate',
      fingerprintSha256: own.pin,
      message: expect.stringContaining(own.pin),
    });
  }
  expect(resumed).toEqual([]);
});

test('a certificate that the given authority vouches for needs no pin', async () => {
  const { client, resumed } = await serve();
  await client({ ca: own.cert, certificateName: NAME }).call('api_version');
  expect(resumed).toHaveLength(1);
});

test.each(['TLSv1.2', 'TLSv1.3'] as const)('a pinned %s session resumes, but not past a swap', async (maxVersion) => {
  const { client, server, resumed } = await serve({ maxVersion });
  const gateway = client({ certificateSha256: own.pin });
  await gateway.call('first');
  await gateway.call('second');
  server.setSecureContext({ ...other, maxVersion });

  await expect(gateway.call('third')).rejects.toMatchObject({ fingerprintSha256: other.pin });
  expect(resumed).toEqual([false, true]);
});

test('TLS 1.0 is spoken only by choice', async () => {
  const { client, resumed } = await serve({ minVersion: 'TLSv1', maxVersion: 'TLSv1', ciphers: 'DEFAULT:@SECLEVEL=0' });
  await expect(client({ certificateSha256: own.pin }).call('x')).rejects.toMatchObject({ reason: 'tls-failed' });
  await client({ certificateSha256: own.pin, legacyTls: true }).call('x');
  expect(resumed).toHaveLength(1);
});

test('a certificate can be read in order to pin it', async () => {
  const { url } = await serve();
  expect(await readCertificate({ url, deadlineMs: 30_000 })).toEqual({
    fingerprintSha256: own.pin,
    subject: `CN=${NAME}`,
    validTo: new Date(new X509Certificate(own.cert).validTo),
    trusted: false,
  });
});

test('reading a certificate has a deadline', async () => {
  const reading = readCertificate({ url: 'https://localhost', lookup: () => {}, deadlineMs: 20 });
  await expect(reading).rejects.toMatchObject({ reason: 'timeout' });
});
