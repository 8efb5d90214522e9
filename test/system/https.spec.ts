import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { Agent, request } from 'undici';
import { expect, it, onTestFinished } from 'vitest';
import { runFoyer, serveFoyer } from '../support/foyer-process.js';

it('Foyer serves HTTPS itself, and takes up a renewed certificate without a restart', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'foyer-https-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const environment = {
    FOYER_DATA_DIR: folder,
    FOYER_TLS_CERT: join(folder, 'cert.pem'),
    FOYER_TLS_KEY: join(folder, 'key.pem'),
  };
  expect((await runFoyer(['serve'], environment)).stderr).toContain('FOYER_TLS_CERT');

  async function issue() {
    const extensions = [{ name: 'subjectAltName' as const, altNames: [{ type: 7 as const, ip: '127.0.0.1' }] }];
    const pair = await generate([{ name: 'commonName', value: 'Foyer' }], {
      keyType: 'ec',
      algorithm: 'sha256',
      extensions,
    });
    writeFileSync(environment.FOYER_TLS_CERT, pair.cert);
    writeFileSync(environment.FOYER_TLS_KEY, pair.private);
    return pair.cert;
  }
  const first = await issue();
  const server = await serveFoyer(environment);
  onTestFinished(async () => void (await server.stop()));
  const statusTrusting = (ca: string) =>
    request(`https://127.0.0.1:${server.port}/readyz`, { dispatcher: new Agent({ connect: { ca } }) }).then(
      ({ statusCode }) => statusCode,
      String,
    );

  expect(await statusTrusting(first)).toBe(200);
  const second = await issue();
  await expect.poll(() => statusTrusting(second)).toBe(200);
});
