import type { HelperOptions } from 'handlebars';
import type { Instant } from '#libs/runtime';
import type { Refusal } from './replies.js';
import type { Visit } from './visit.js';

/** What the parts and words of one page share while it is rendered. Templates know it as `@root.shell`. */
export interface Shell extends Pick<Visit, 'actor' | 'site' | 'sites' | 'path'> {
  title: string;
  csrf: string;
  now: Instant;
  query: Record<string, string | string[] | undefined>;
  values: object;
  refusal?: Refusal;
  /** How often each field name has been used, since ids must differ. */
  uses: Map<string, number>;
  /** The field that shows each error, for the summary to link to. */
  faulty: Map<string, { id: string; label: unknown }>;
}

export interface Frame {
  root: { shell: Shell };
  /** The enclosing form's name. */
  form?: string;
  inFilters?: boolean;
}

export const shellOf = ({ data }: HelperOptions): Shell => (data as Frame).root.shell;

/** This page's address with some of its query changed. */
export function linkWith({ path, query }: Shell, changes: Record<string, unknown>, to = path): string {
  const pairs = Object.entries({ ...query, ...changes }).flatMap(([name, values]) =>
    ([values ?? []].flat() as (string | number)[]).map((value): [string, string] => [name, String(value)]),
  );
  const search = new URLSearchParams(pairs.filter(([, value]) => value !== '')).toString();
  return search ? `${to}?${search}` : to;
}
