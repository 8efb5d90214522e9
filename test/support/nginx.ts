import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { generate } from 'selfsigned';
import { packageFile } from '#libs/runtime';
import { findProgram } from '../../scripts/programs.js';
import { freePort } from './free-port.js';

const TEMPORARY = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/** nginx on loopback with deploy/nginx.conf, in which only addresses and paths are changed. */
export async function startNginx(nodePorts: number[]) {
  const program = findProgram('nginx');
  if (!program) throw new Error('nginx is not installed. Run `npm test`.');
  const folder = mkdtempSync(join(tmpdir(), 'foyer-nginx-'));
  // Under root, the workers run as nobody.
  chmodSync(folder, 0o755);
  const [port, plainPort] = await Promise.all([freePort(), freePort()]);

  const { cert, private: key } = await generate([{ name: 'commonName', value: 'Foyer' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  const site = readFileSync(packageFile('deploy', 'nginx.conf'), 'utf8')
    .replace(/foyer-(\d):3000/g, (_, number) => `127.0.0.1:${nodePorts[number - 1]}`)
    .replace('listen 443 ', `listen 127.0.0.1:${port} `)
    .replace('listen 80;', `listen 127.0.0.1:${plainPort};`)
    .replace(/\/etc\/foyer\/tls|\/var\/log\/nginx/g, folder);
  const main = `daemon off; pid nginx.pid; error_log main.log; events {}
    http { access_log main-access.log; ${TEMPORARY.map((use) => `${use}_temp_path ${use};`).join(' ')} include foyer.conf; }`;
  const files = { 'fullchain.pem': cert, 'privkey.pem': key, 'foyer.conf': site, 'nginx.conf': main };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  const nginx = spawn(program, ['-p', folder, '-c', 'nginx.conf', '-e', 'main.log'], { stdio: 'ignore' });
  const abandon = () => nginx.kill();
  process.once('exit', abandon);
  const exited = once(nginx, 'exit').finally(() => process.off('exit', abandon));
  const logs = () =>
    readdirSync(folder)
      .filter((name) => name.endsWith('.log'))
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .join('');
  // The file is written once the ports are open.
  while (!existsSync(join(folder, 'nginx.pid'))) {
    if (nginx.exitCode !== null) throw new Error(`nginx did not start:\n${logs()}`);
    await sleep(25);
  }

  return {
    url: `https://127.0.0.1:${port}`,
    plainUrl: `http://127.0.0.1:${plainPort}`,
    certificate: cert,
    /** All that it has logged, errors too. */
    logs,
    async stop() {
      nginx.kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export type Nginx = Awaited<ReturnType<typeof startNginx>>;
