import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const root = dirname(require.resolve('foyer/package.json'));

export const { version } = require('foyer/package.json') as { version: string };

/** The path of a file that ships with Foyer, whatever the working directory. */
export function packageFile(...parts: string[]): string {
  return join(root, ...parts);
}
