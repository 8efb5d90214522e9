import { compile, isCompiled } from './compile.js';
import { buildSqliteDriver, install, isInstalled } from './dependencies.js';

/** Takes a clone in any state to a working dist/, doing only what is due. */
export function setUp({ tools = false, sqlite = true } = {}) {
  const compiled = isCompiled();
  if (!isInstalled({ tools: tools || !compiled })) install();
  if (!compiled) compile();
  if (sqlite) buildSqliteDriver();
}
