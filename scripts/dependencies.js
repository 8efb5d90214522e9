import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { giveUp, QUIET_STDOUT, root, run, say } from './commands.js';

// An outer `npm pack --dry-run` or `npm install --global` hands its flags down through the environment.
const HERE_AND_FOR_REAL = [
  '--global=false',
  '--location=project',
  '--dry-run=false',
  '--json=false',
  `--prefix=${root}`,
];

/** Whether node_modules holds the locked version of each package: those for running Foyer, or with `tools` all. */
export function isInstalled({ tools }) {
  const { packages } = readJson(join(root, 'package-lock.json'));
  return Object.entries(packages)
    .filter(([path, { optional, dev, devOptional }]) => path && !optional && (tools || !(dev || devOptional)))
    .every(([path, { version }]) => {
      const manifest = join(root, path, 'package.json');
      return existsSync(manifest) && readJson(manifest).version === version;
    });
}

export function install() {
  if (isShared()) return say('node_modules differs from package-lock.json, but is a link, so it is left as it is.');
  say('installing dependencies');
  // Without --ignore-scripts, npm would run `prepare`, which leads back here.
  if (!npm('ci', '--include=dev', '--include=optional', '--ignore-scripts', '--no-audit', '--no-fund')) {
    giveUp('the dependencies could not be installed; npm says why above.');
  }
}

/** The one dependency that needs an install script. It is also due after a change of Node's major version. */
export function buildSqliteDriver() {
  if (sqliteLoads()) return;
  if (isShared()) giveUp('better-sqlite3 does not load. Run `npm rebuild better-sqlite3` where node_modules points.');
  say('setting up the SQLite driver (a few minutes, if it has to be compiled)');
  npm('rebuild', 'better-sqlite3', '--ignore-scripts=false');
  if (!sqliteLoads()) giveUp('better-sqlite3 could not be built. Compiling it takes python3, make and a C++ compiler.');
}

function sqliteLoads() {
  return run(process.execPath, ['-e', "new (require('better-sqlite3'))(':memory:').close()"], { stdio: 'ignore' });
}

function isShared() {
  return lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

function npm(...args) {
  const script = process.env.npm_execpath;
  const [program, ...start] = script?.endsWith('npm-cli.js') ? [process.execPath, script] : ['npm'];
  // node-gyp compiles on one core unless told otherwise.
  const env = { JOBS: 'max', ...process.env, npm_config_allow_scripts: undefined };
  return run(program, [...start, ...args, ...HERE_AND_FOR_REAL], { ...QUIET_STDOUT, env });
}

function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}
