import type { HelperDeclareSpec, HelperOptions } from 'handlebars';
import type { Language, Values } from '#libs/languages';

/** Handlebars passes its options after the template's own arguments. */
const own = (args: unknown[]): unknown[] => args.slice(0, -1);

export const templateWords: HelperDeclareSpec = {
  /** `{{t "status.time-left" time=left}}`: a message in the page's language. */
  t: (key: string, { data, hash }: HelperOptions) =>
    (data as { root: { language: Language } }).root.language.say(key, hash as Values),
  eq: (a: unknown, b: unknown) => a === b,
  not: (value: unknown) => !value,
  /** Like `or`, it gives a value: `(and isDown "bad")`. */
  and: (...args: unknown[]) => own(args).every(Boolean) && own(args).at(-1),
  or: (...args: unknown[]) => own(args).find(Boolean),
  'if-else': (condition: unknown, yes: unknown, no: unknown) => (condition ? yes : no),
  includes: (list: unknown, item: unknown) => Array.isArray(list) && list.includes(item),
  concat: (...args: unknown[]) => own(args).join(''),
};
