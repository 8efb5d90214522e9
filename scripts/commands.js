import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';

export const root = dirname(import.meta.dirname);

// Set-up talks on standard error, so that the output of `npm pack --json` or `foyer` stays fit for a pipe.
export const QUIET_STDOUT = { stdio: ['inherit', process.stderr, process.stderr] };

export function say(message) {
  console.error(`foyer: ${message}`);
}

export function giveUp(message) {
  say(message);
  process.exit(1);
}

/** Runs a program in the project's folder, and tells whether it succeeded. */
export function run(program, args, options = {}) {
  return spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options }).status === 0;
}

/** Runs a development tool, named by its path under node_modules. */
export function runTool(path, args, options) {
  return run(process.execPath, [join(root, 'node_modules', path), ...args], options);
}

/** Turns this process into a compiled program, which so gets signals, standard input and the exit code first-hand. */
export async function become(compiledPath) {
  process.argv[1] = join(root, compiledPath);
  if (process.env.npm_lifecycle_event) stopWithParent();
  await import(`../${compiledPath}`);
}

// npm hands a signal to the shell that it started, and some shells die of it without telling their child.
function stopWithParent() {
  const parent = process.ppid;
  const watch = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(watch);
    process.kill(process.pid, 'SIGTERM');
  }, 250).unref();
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.prependOnceListener(signal, () => {
      clearInterval(watch);
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    });
  }
}
