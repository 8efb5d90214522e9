import { isInitial, isParticle, isRank, isShortSurname, isTitle } from './name-words.js';
import { plain, sameSpelling, wordsOf } from './spellings.js';

/** A guest's name as a PMS holds it. `name` may include the other two. */
export interface StoredName {
  name?: string;
  firstName?: string;
  title?: string;
}

const MAX_WORDS = 10;
/** Among shorter names one letter makes another family: Wang and Yang. */
const SHORTEST_WITH_A_SLIP = 5;
const UNSPACED_SCRIPT = /^[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}]+$/u;

/** Whether what a guest typed is this surname, or one half of it. A prefix, an initial, a particle or a title is not. */
export function surnameMatches(typed: string, stored: StoredName): boolean {
  const [given, held] = [surnameIn(typed, stored), surnameIn(stored.name ?? '', stored)];
  if (given.length === 0 || held.length === 0) return false;
  if (partsOf(held).some((part) => sameSpelling(given.join(''), part))) return true;

  // The PMS may hold one half only. More than two names at once would be a list of guesses.
  const [halves, core] = [given.filter(standsAlone), held.filter(standsAlone)];
  const particlesAgree = !isParticle(given[0]!) || !isParticle(held[0]!);
  return halves.length <= 2 && particlesAgree && halves.some((half) => sameSpelling(half, core.join('')));
}

/**
 * Whether a name that a PMS held reads as a slip for the one that it holds now: one letter wrong, missing or out of
 * order, or the first name in the surname's place. It is too loose to sign anyone in.
 */
export function isSlipFor(earlier: string, stored: StoredName): boolean {
  if (surnameMatches(earlier, { name: stored.firstName })) return true;
  const lettersIn = (name = ''): string[] => [...plain(surnameIn(name, stored).join(''))];
  const [a, b] = [lettersIn(earlier), lettersIn(stored.name)];
  if (Math.max(a.length, b.length) < SHORTEST_WITH_A_SLIP) return false;
  while (a.length > 0 && a[0] === b[0]) for (const letters of [a, b]) letters.shift();
  while (a.length > 0 && a.at(-1) === b.at(-1)) for (const letters of [a, b]) letters.pop();
  return (a.length <= 1 && b.length <= 1) || (a.length === 2 && a.join() === b.reverse().join());
}

function standsAlone(word: string): boolean {
  return !isParticle(word) && !isInitial(word);
}

function surnameIn(text: string, { firstName = '', title = '' }: StoredName): string[] {
  const sections = text.split(/[,/，、،]/).map((section) => wordsOf(section).filter((word) => !isTitle(word)));
  let words = sections.find((section) => section.length > 0) ?? [];
  words = without(words, wordsOf(title));
  while (words.length > 1 && isRank(words[0]!)) words = words.slice(1);
  // Before a comma stands the surname alone, even if one half of it is the first name too.
  if (sections.filter((section) => section.length > 0).length === 1) words = without(words, wordsOf(firstName));

  const isName = words.some(standsAlone) || (words.length === 1 ? isParticle(words[0]!) : words.some(isShortSurname));
  return isName && words.length <= MAX_WORDS ? words : [];
}

/** Takes a first name or a title off either end, unless nothing would be left. */
function without(words: string[], unwanted: string[]): string[] {
  const [joined, other] = [words.join(''), unwanted.join('')];
  if (other === '') return words;
  if (words.length === 1 && UNSPACED_SCRIPT.test(joined) && joined !== other && joined.endsWith(other)) {
    return [joined.slice(0, -other.length)];
  }
  const isUnwanted = (word: string): boolean => unwanted.some((each) => sameSpelling(each, word));
  const spare = Math.min(unwanted.length, words.length - 1);
  let [from, to] = [0, words.length];
  while (from < spare && isUnwanted(words[from]!)) from++;
  if (from === 0) while (words.length - to < spare && isUnwanted(words[to - 1]!)) to--;
  return words.slice(from, to);
}

/** The whole name, and each run of its words that ends in a name of its own: "berg", "derberg", "vanderberg". */
function partsOf(words: string[]): string[] {
  const parts = [words.join('')];
  words.forEach((last, end) => {
    const closesName = end === words.length - 1 && isShortSurname(last) && !isParticle(words[end - 1] ?? '');
    if (!standsAlone(last) && !(closesName && !isInitial(last))) return;
    for (let start = 0; start <= end; start++) parts.push(words.slice(start, end + 1).join(''));
  });
  return parts;
}
