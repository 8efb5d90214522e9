import { readdirSync, readFileSync } from 'node:fs';
import { IntlMessageFormat } from 'intl-messageformat';
import { describe, expect, it } from 'vitest';
import { packageFile } from '#libs/runtime';
import { ENGLISH, languageCodes, readCatalogue } from './catalogue.js';

type Part = ReturnType<IntlMessageFormat['getAst']>[number];

/** Reasons that a background job records, when no guest is waiting for an answer. */
const AUDIT_ONLY = ['interrupted'];

const english = readCatalogue(ENGLISH);
const captures = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]!);

function read(folder: string, ending: string) {
  return readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(ending) && !file.endsWith('.spec.ts'))
    .map((file) => ({ file, text: readFileSync(packageFile(folder, file), 'utf8') }));
}

/** Read from the text, as JSON.parse keeps only the last of two equal keys. */
function keysByFile(code: string) {
  const files = read(`views/translations/${code}`, '.json');
  return Object.fromEntries(files.map(({ file, text }) => [file, captures(text, /^\s*"([^"]+)":/gm).sort()]));
}

const withNested = (parts: Part[]): Part[] =>
  parts.flatMap((part) => [
    part,
    ...('options' in part ? Object.values(part.options).flatMap(({ value }) => withNested(value)) : []),
  ]);
const partsOf = (message: string) =>
  withNested(new IntlMessageFormat(message, ENGLISH, undefined, { ignoreTag: true }).getAst());

/** Each with its kind: plain, number, plural and so on. Kind 0 is the text between them. */
function placeholdersOf(message: string) {
  const named = partsOf(message).flatMap((part) => (Number(part.type) > 0 && 'value' in part ? [part] : []));
  return new Set(named.map(({ value, type }) => `${value} (${type})`));
}

it('the ten languages are on offer', () => {
  expect(languageCodes).toEqual(expect.arrayContaining(['en', 'fr', 'de', 'it', 'es', 'pt', 'ja', 'zh', 'ko', 'ar']));
});

describe.each(languageCodes)('the catalogue of %s', (code) => {
  const messages = Object.entries(readCatalogue(code));

  it('has the keys of English, in the same files, each once', () => {
    expect(keysByFile(code)).toEqual(keysByFile(ENGLISH));
    expect(Object.values(keysByFile(code)).flat().sort()).toEqual(messages.map(([key]) => key).sort());
  });

  it('has messages that parse, with the placeholders of English', () => {
    for (const [key, message] of messages) {
      expect(message.trim(), key).not.toBe('');
      expect(() => partsOf(message), key).not.toThrow();
      expect(placeholdersOf(message), key).toEqual(placeholdersOf(english[key] ?? message));
    }
  });

  it('has every plural form that a count up to 1,000 needs', () => {
    const rules = new Intl.PluralRules(code);
    const needed = [...new Set(Array.from({ length: 1001 }, (_, count) => rules.select(count)))];
    for (const [key, message] of messages) {
      for (const part of partsOf(message)) {
        if ('pluralType' in part) expect(Object.keys(part.options), key).toEqual(expect.arrayContaining(needed));
      }
    }
  });

  it('has no straight apostrophe, which ICU reads as a quote, and closes each isolate that it opens', () => {
    for (const [key, message] of messages) {
      expect(message, key).not.toContain("'");
      expect(message.match(/[\u2066-\u2068]/g)?.length, key).toBe(message.match(/\u2069/g)?.length);
    }
  });
});

describe('the code and the templates', () => {
  const files = [...read('libs', '.ts'), ...read('apps/server', '.ts'), ...read('views', '.hbs')];
  const source = files.map(({ text }) => text).join('\n');

  it('use no key that English lacks', () => {
    const reasons = [
      ...captures(source, /new Refusal\(([^,)]*)/g),
      ...captures(source, /new KnownRefusal\((?:\{.*?\}|\w+), ([^,)]*)/g),
      ...captures(source, /const (?:faultsOfTheHotel|verdictsOnTheGuest)\b([^}]*)/g),
    ].flatMap((expression) => captures(expression, /(?<![=!]== )'([a-z-]+)'/g));
    const used = [
      ...captures(source, /[({]t "([^"]+)"/g),
      ...captures(source, /\.say\(([^,)`]*)/g).flatMap((expression) => captures(expression, /'([a-z-]+\.[a-z.-]+)'/g)),
      ...reasons.filter((reason) => !AUDIT_ONLY.includes(reason)).map((reason) => `refusal.${reason}`),
    ];
    expect(used).toEqual(expect.arrayContaining(['login.title', 'devices.online', 'refusal.location-full']));
    expect(used.filter((key) => !(key in english))).toEqual([]);
  });

  it('use every key', () => {
    const quoted = new Set(captures(source, /['"]([a-z][a-z.-]*)(?=['"])/g));
    // Keys that are put together, such as `order.title.${state}` and (concat "status." state).
    const patterns = [
      ...captures(source, /`([a-z][a-z.-]*\.\$\{[^`]*)`/g).map((key) => key.replace(/\$\{.*?\}/g, '*')),
      ...captures(source, /\(t \(concat ([^)]*)\)/g).map((words) =>
        words.replace(/ ?(?:"(.*?)"|[\w.]+)/g, (_, text?: string) => text ?? '*'),
      ),
    ].map((pattern) => new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '(.+)')}$`));
    const isUsed = (key: string): boolean =>
      quoted.has(key) ||
      patterns.some((pattern) =>
        pattern
          .exec(key)
          ?.slice(1)
          .every((piece) => isUsed(piece) || piece.split('.').every((word) => quoted.has(word))),
      );
    expect(isUsed('refusal.never-given')).toBe(false);
    expect(Object.keys(english).filter((key) => !isUsed(key))).toEqual([]);
  });
});
