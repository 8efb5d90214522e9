import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { giveUp, QUIET_STDOUT, root, runTool, say } from './commands.js';

export const FOYER = 'dist/apps/cli/main.js';
const STAMP = join(root, 'dist/.fingerprint');
const SETTINGS = ['package-lock.json', 'tsconfig.json', 'tsconfig.build.json'];

export function isCompiled() {
  return existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();
}

export function compile() {
  say('compiling');
  // From nothing, because migrations are found by listing their folder: one left from another branch would run.
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  tsc('tsconfig.build.json');
  chmodSync(join(root, FOYER), 0o755);
  writeFileSync(STAMP, fingerprint());
}

export function tsc(project) {
  if (!runTool('typescript/bin/tsc', ['-p', project], QUIET_STDOUT)) giveUp(`${project} does not compile.`);
}

/** Of contents, since a checkout or a copy changes files' times; and of the output's names, in case one is deleted. */
function fingerprint() {
  const hash = createHash('sha256').update(filesIn(['dist/apps', 'dist/libs']).join('\0'));
  const sources = filesIn(['apps', 'libs']).filter((path) => /(?<!\.spec)\.(ts|js|json)$/.test(path));
  for (const path of [...SETTINGS, ...sources]) hash.update(`\0${path}\0`).update(readFileSync(join(root, path)));
  return hash.digest('hex');
}

function filesIn(folders) {
  return folders
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path)))
    .sort();
}
