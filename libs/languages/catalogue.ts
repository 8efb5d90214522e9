import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '#libs/runtime';

/** Messages in ICU MessageFormat, by key. */
export type Catalogue = Readonly<Record<string, string>>;

export const ENGLISH = 'en';

/** A language is offered when it has a folder in views/translations. */
export const languageCodes: readonly string[] = readdirSync(packageFile('views', 'translations')).sort();

/** A language's files are merged: they are split by subject only to keep each one short. */
export function readCatalogue(code: string): Catalogue {
  const files = readdirSync(packageFile('views', 'translations', code)).filter((file) => file.endsWith('.json'));
  const parts = files.map(
    (file) => JSON.parse(readFileSync(packageFile('views', 'translations', code, file), 'utf8')) as Catalogue,
  );
  return Object.assign({}, ...parts) as Catalogue;
}
