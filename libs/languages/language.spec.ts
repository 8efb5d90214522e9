import { expect, it } from 'vitest';
import { DAY, HOUR, MINUTE, SECOND } from '#libs/runtime';
import { Language, MEGABYTE } from './language.js';

/** Which kind of space or direction mark Intl sets varies with its version. */
const plain = (text: string) => text.replace(/\s/g, ' ').replace(/\p{Cf}/gu, '');
const inLocale = (tag: string) => Language.of(tag.slice(0, 2)).asIn(tag);

it.each([
  ['en', '2 days 4 hours'],
  ['fr', '2 jours 4 heures'],
  ['de', '2 Tage, 4 Stunden'],
  ['it', '2 giorni 4 ore'],
  ['es', '2 días 4 horas'],
  ['pt', '2 dias 4 horas'],
  ['ja', '2日4時間'],
  ['zh', '2天4小时'],
  ['ko', '2일 4시간'],
  ['ar', 'يومان و4 ساعات'],
])('a duration in %s reads %s', (code, words) => {
  expect(plain(Language.of(code).duration(2 * DAY + 4 * HOUR + 5 * MINUTE))).toBe(words);
});

it.each([
  [0, '1 second'],
  [30 * SECOND + 1, '31 seconds'],
  [MINUTE - 1, '1 minute'],
  [HOUR - 1, '1 hour'],
  [HOUR + 1, '1 hour 1 minute'],
  [DAY + 5 * MINUTE, '1 day'],
])('%i ms are %s', (ms, words) => {
  expect(Language.of('en').duration(ms)).toBe(words);
});

it.each([
  ['en', 'Jan 15, 2027, 5:30 PM'],
  ['en-gb', '15 Jan 2027, 17:30'],
  ['fr', '15 janv. 2027, 17:30'],
  ['de', '15.01.2027, 17:30'],
  ['pt-br', '15 de jan. de 2027, 17:30'],
  ['pt-pt', '15/01/2027, 17:30'],
  ['ja', '2027/01/15 17:30'],
  ['zh', '2027年1月15日 17:30'],
  ['ar', '15/01/2027، 5:30 م'],
])("a time in %s, in the hotel's zone, reads %s", (tag, words) => {
  expect(plain(inLocale(tag).dateTime(Date.UTC(2027, 0, 15, 16, 30), 'Europe/Paris'))).toBe(words);
});

it.each([
  ['en', '1.5 GB'],
  ['fr', '1,5 Go'],
  ['de', '1,5 GB'],
  ['de-ch', '1.5 GB'],
])('data in %s reads %s', (tag, words) => {
  expect(plain(inLocale(tag).data(1536 * MEGABYTE))).toBe(words);
});

it('Arabic counts devices in its own forms', () => {
  const counted = [1, 2, 3, 11, 100].map((devices) => Language.of('ar').say('voucher.slip.devices', { devices }));
  expect(counted).toEqual(['جهاز واحد', 'جهازان', '3 أجهزة', '11 جهازًا', '100 جهاز']);
});

it("staff's text is the guest's language's, else the site's, else English, else any", () => {
  const pick = (texts: Record<string, string>) => Language.of('de').pick(texts, 'fr');
  expect(pick({ en: 'Hello', fr: 'Bonjour', de: 'Hallo' })).toBe('Hallo');
  expect(pick({ en: 'Hello', fr: 'Bonjour', de: '' })).toBe('Bonjour');
  expect(pick({ it: 'Ciao', en: 'Hello' })).toBe('Hello');
  expect(pick({ it: 'Ciao' })).toBe('Ciao');
});
