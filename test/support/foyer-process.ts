import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, closeSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packageFile, type Environment } from '#libs/runtime';

/** The built command, as `npm run build` leaves it. */
export const FOYER = packageFile('dist', 'apps', 'cli', 'main.js');

/** Runs a `foyer` command to its end, from outside the project. */
export function runFoyer(args: string[], environment: Environment, input = '') {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd: tmpdir(), env: { PATH: process.env.PATH, ...environment } };
    const child = execFile(process.execPath, [FOYER, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? 1) : 0, stdout, stderr }),
    );
    child.stdin?.end(input);
  });
}

/** Starts a program that logs `{"msg":"listening","port":…}`, with its output going to a file as a service's would. */
export async function startListener(args: string[], environment: Environment) {
  const folder = mkdtempSync(join(tmpdir(), 'foyer-log-'));
  const file = join(folder, 'log');
  const output = openSync(file, 'a');
  const child = spawn(process.execPath, args, {
    cwd: tmpdir(),
    env: { PATH: process.env.PATH, ...environment },
    stdio: ['ignore', output, output],
  });
  closeSync(output);
  const abandon = () => child.kill('SIGKILL');
  process.once('exit', abandon);
  const exited = once(child, 'exit').finally(() => process.off('exit', abandon));
  const log = () => readFileSync(file, 'utf8');

  let port: string | undefined;
  while (!(port = /"port":(\d+)[^\n]*"msg":"listening"/.exec(log())?.[1])) {
    if (child.exitCode !== null || child.signalCode !== null) throw new Error(`It did not start:\n${log()}`);
    await sleep(25);
  }
  return {
    pid: child.pid!,
    port: Number(port),
    url: `http://127.0.0.1:${port}`,
    log,
    /** Resolves with the exit code. */
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      const [code] = await exited;
      rmSync(folder, { recursive: true, force: true });
      return code as number | null;
    },
  };
}

export type Listener = Awaited<ReturnType<typeof startListener>>;

/** `foyer serve` in a process of its own, with its jobs running. */
export function serveFoyer(environment: Environment) {
  return startListener([FOYER, 'serve'], { FOYER_HOST: '127.0.0.1', FOYER_PORT: '0', ...environment });
}
