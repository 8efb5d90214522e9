import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { apiClient } from '../support/api-client.js';
import { runFoyer, serveFoyer } from '../support/foyer-process.js';

const folder = mkdtempSync(join(tmpdir(), 'foyer-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));

it('commands that start together on an empty directory share one database and one private key', async () => {
  const environment = { FOYER_DATA_DIR: join(folder, 'not', 'there', 'yet') };
  const [server, made] = await Promise.all([
    serveFoyer(environment),
    runFoyer(['api-key', 'create', '--name', 'till'], environment),
  ]);
  expect(made).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\S+\n$/) });
  const api = apiClient(server.url, made.stdout.trim());
  const { headers } = await api.get('/plans').expect(200);
  for (const file of ['secret.key', 'foyer.sqlite'])
    expect(statSync(join(environment.FOYER_DATA_DIR, file)).mode & 0o077).toBe(0);
  for (const path of ['/healthz', '/readyz']) expect((await fetch(server.url + path)).status).toBe(200);
  await expect.poll(server.log).toContain(`"requestId":"${headers['x-request-id']}"`);

  const [id] = (await runFoyer(['api-key', 'list'], environment)).stdout.split('\t');
  await runFoyer(['api-key', 'revoke', id!], environment);
  await expect.poll(async () => (await api.get('/plans')).status).toBe(401);
  expect(await server.stop()).toBe(0);
});

it('a wrong setting stops the start with its name', async () => {
  const { code, stderr } = await runFoyer(['serve'], { FOYER_DATA_DIR: folder, FOYER_PORT: 'eighty' });
  expect([code, stderr]).toEqual([1, 'FOYER_PORT must be a port number, from 0 to 65535.\n']);
});
