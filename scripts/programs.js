import { existsSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

// Where packages put programs without adding them to every user's PATH.
const USUAL_FOLDERS = [
  '/usr/sbin',
  '/Applications/Chromium.app/Contents/MacOS',
  '/Applications/Google Chrome.app/Contents/MacOS',
  '/Applications/Postgres.app/Contents/Versions/latest/bin',
];
const VERSIONED_FOLDERS = [
  ['/usr/lib/postgresql', /^\d+$/],
  ['/usr', /^pgsql-\d+$/],
  ['/opt/homebrew/opt', /^postgresql/],
  ['/usr/local/opt', /^postgresql/],
];

/** @param {...string} names The first of these that is installed wins. */
export function findProgram(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...USUAL_FOLDERS, ...newestFirst()];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

export function findChromium() {
  return (
    process.env.CHROMIUM_PATH ??
    findProgram('chromium', 'google-chrome', 'chromium-browser', 'Chromium', 'Google Chrome')
  );
}

/** The folder that holds PostgreSQL's server programs. */
export function findPostgres() {
  const server = findProgram('postgres');
  return process.env.POSTGRES_BIN ?? (server && dirname(server));
}

function newestFirst() {
  return VERSIONED_FOLDERS.filter(([parent]) => existsSync(parent)).flatMap(([parent, pattern]) =>
    readdirSync(parent)
      .filter((name) => pattern.test(name))
      .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
      .map((name) => join(parent, name, 'bin')),
  );
}
