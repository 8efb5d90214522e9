import { IntlMessageFormat } from 'intl-messageformat';
import { DAY, HOUR, MINUTE, SECOND, type Instant } from '#libs/runtime';
import { ENGLISH, languageCodes, readCatalogue, type Catalogue } from './catalogue.js';
import { regionalLocales } from './regions.js';

export type Values = Record<string, string | number>;
/** A text that staff wrote, by language code. */
export type Texts = Record<string, string>;

export const MEGABYTE = 2 ** 20;

const RIGHT_TO_LEFT = ['ar', 'fa', 'he', 'ur'];
/** Japanese sets no space between a number and its unit, though Intl does. */
const UNSPACED = ['ja'];
/** A date format holds native memory, and a chain has many time zones for each locale. */
const CLOCKS_KEPT = 300;
const spans = [
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
] as const;

/** Words, and the local form of times and amounts, in one language. */
export class Language {
  private static readonly loaded = new Map<string, Language>();
  private static readonly clocks = new Map<string, Intl.DateTimeFormat>();

  readonly direction: 'ltr' | 'rtl';
  /** In the language itself. */
  readonly name: string;
  private readonly catalogue: Catalogue;
  private readonly messages = new Map<string, IntlMessageFormat>();
  private readonly units = new Map<string, Intl.NumberFormat>();
  private readonly list: Intl.ListFormat;

  private constructor(
    readonly code: string,
    /** For dates and amounts: the code, with the guest's region where that is known. */
    readonly locale: string,
  ) {
    this.direction = RIGHT_TO_LEFT.includes(code) ? 'rtl' : 'ltr';
    const name = new Intl.DisplayNames(code, { type: 'language' }).of(code) ?? code;
    this.name = name.charAt(0).toLocaleUpperCase(code) + name.slice(1);
    this.catalogue =
      locale === code ? { ...readCatalogue(ENGLISH), ...readCatalogue(code) } : Language.of(code).catalogue;
    this.list = new Intl.ListFormat(locale, { type: 'unit', style: 'narrow' });
  }

  /** English, when there is no such language. */
  static of(wanted: string): Language {
    const code = languageCodes.includes(wanted) ? wanted : ENGLISH;
    return Language.load(code, code);
  }

  private static load(code: string, locale: string): Language {
    let language = Language.loaded.get(locale);
    if (!language) Language.loaded.set(locale, (language = new Language(code, locale)));
    return language;
  }

  /** The same words, with the dates and amounts of a tag such as `en-gb`, if its region has forms of its own. */
  asIn(tag: string): Language {
    const locale = regionalLocales.get(tag);
    return locale?.startsWith(`${this.code}-`) ? Language.load(this.code, locale) : this;
  }

  has(key: string): boolean {
    return Object.hasOwn(this.catalogue, key);
  }

  say(key: string, values?: Values): string {
    let message = this.messages.get(key);
    if (!message) {
      const source = this.catalogue[key];
      if (source === undefined) throw new Error(`No message has the key ${key}.`);
      this.messages.set(key, (message = new IntlMessageFormat(source, this.locale, undefined, { ignoreTag: true })));
    }
    return message.format(values) as string;
  }

  /** Staff's text in this language, else in the fallback language, else in English, else in any. */
  pick(texts: Texts, fallback: string = ENGLISH): string | undefined {
    return texts[this.code] || texts[fallback] || texts[ENGLISH] || Object.values(texts).find(Boolean);
  }

  /** In its two largest units, rounded up: "1 day 4 hours", "45 minutes", "30 seconds". */
  duration(ms: number): string {
    if (ms < MINUTE - SECOND) return this.amount(Math.max(1, Math.ceil(ms / SECOND)), 'second', 'long');
    let rest = Math.ceil(ms / MINUTE) * MINUTE;
    const counts = spans.map(([unit, length]) => {
      const count = Math.floor(rest / length);
      rest %= length;
      return count > 0 ? this.amount(count, unit, 'long') : '';
    });
    const first = counts.findIndex(Boolean);
    return this.list.format(counts.slice(first, first + 2).filter(Boolean));
  }

  data(bytes: number): string {
    const megabytes = Math.max(0, bytes) / MEGABYTE;
    return megabytes >= 1024
      ? this.amount(megabytes / 1024, 'gigabyte', 'short')
      : this.amount(megabytes, 'megabyte', 'short');
  }

  dateTime(at: Instant, timeZone: string): string {
    return this.clock(timeZone, 'short').format(at);
  }

  date(at: Instant, timeZone: string): string {
    return this.clock(timeZone).format(at);
  }

  private clock(timeZone: string, timeStyle?: 'short'): Intl.DateTimeFormat {
    const key = `${this.locale} ${timeZone} ${timeStyle}`;
    let format = Language.clocks.get(key);
    if (!format) {
      format = new Intl.DateTimeFormat(this.locale, { dateStyle: 'medium', timeStyle, timeZone });
      if (Language.clocks.size >= CLOCKS_KEPT) Language.clocks.clear();
      Language.clocks.set(key, format);
    }
    return format;
  }

  private amount(count: number, unit: string, unitDisplay: 'long' | 'short'): string {
    let format = this.units.get(unit);
    if (!format)
      this.units.set(
        unit,
        (format = new Intl.NumberFormat(this.locale, { style: 'unit', unit, unitDisplay, maximumFractionDigits: 1 })),
      );
    const words = format.format(count);
    return unitDisplay === 'long' && UNSPACED.includes(this.code) ? words.replace(' ', '') : words;
  }
}
