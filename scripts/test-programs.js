import { join } from 'node:path';
import { QUIET_STDOUT, run, say } from './commands.js';
import { findChromium, findPostgres, findProgram } from './programs.js';

const NEEDED = [
  { name: 'Chromium', debian: 'chromium', find: findChromium, setting: 'CHROMIUM_PATH' },
  { name: 'PostgreSQL', debian: 'postgresql', find: findPostgres, setting: 'POSTGRES_BIN' },
  { name: 'nginx', debian: 'nginx', find: () => findProgram('nginx') },
  { name: 'pdftoppm', debian: 'poppler-utils', find: () => findProgram('pdftoppm') },
];

/** Installs the programs that the tests drive, and returns a sentence for each that is still missing. */
export function obtainTestPrograms() {
  const missing = NEEDED.filter(({ find }) => !find());
  if (missing.length > 0 && findProgram('apt-get')) aptInstall(missing.map(({ debian }) => debian));

  return missing
    .filter(({ find }) => !find())
    .map(({ name, debian, setting }) => {
      const otherwise = setting ? `, or set ${setting}` : '';
      return `${name} is missing, so the tests that need it fail. Install it (on Debian: ${debian})${otherwise}.`;
    });
}

function aptInstall(packages) {
  say(`installing ${packages.join(', ')} with apt-get, for the tests`);
  const command = ['sh', join(import.meta.dirname, 'apt-install.sh'), ...packages];
  // With nobody at a terminal, sudo must fail rather than wait for a password.
  if (process.getuid() !== 0) command.unshift('sudo', ...(process.stdin.isTTY ? [] : ['-n']));
  run(command[0], command.slice(1), QUIET_STDOUT);
}
