import anyAscii from 'any-ascii';

/** Letters that Unicode does not take apart into a base and an accent, and letters that writers use for each other. */
const PLAIN = lettersOf('ß:ss æ:ae œ:oe ø:o đ:d ð:d þ:th ł:l ı:i ħ:h ς:σ ة:ه ى:ي ی:ي ک:ك');
const SPELLED_OUT = lettersOf('ä:ae ö:oe ü:ue å:aa ø:oe ő:oe ű:ue đ:dj');

/** In Indic scripts, Thai and kana a mark makes another letter, so it stays. */
const ACCENTS = /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Arabic}\p{sc=Hebrew}])\p{M}+/gu;
const APOSTROPHES_AND_INVISIBLES = /['’‘`´ʼʻʿʾ′ـ\p{Cf}]/gu;
const KATAKANA = /[ァ-ヶ]/g;
const KATAKANA_TO_HIRAGANA = -0x60;

/** An umlaut that one side spelled out and the other dropped. Short names are left alone: Xu is not Xue. */
const SPELLED_UMLAUT = /(?<=[^aeiou][aou])e(?=[^aeiou])/g;
const SHORTEST_WITH_UMLAUT = 6;

function lettersOf(pairs: string): Map<string, string> {
  return new Map(pairs.split(' ').map((pair) => pair.split(':') as [string, string]));
}

function respell(word: string, letters: Map<string, string>): string {
  return word.replace(/./gu, (letter) => letters.get(letter) ?? letter);
}

/** In lower case, with their accents. */
export function wordsOf(name: string): string[] {
  const text = name.replace(APOSTROPHES_AND_INVISIBLES, '').normalize('NFKC').toLowerCase();
  return text.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];
}

export function plain(word: string): string {
  return respell(word.normalize('NFD').replace(ACCENTS, '').normalize('NFC'), PLAIN).replace(KATAKANA, (kana) =>
    String.fromCharCode(kana.charCodeAt(0) + KATAKANA_TO_HIRAGANA),
  );
}

const isLatin = (word: string): boolean => /^[\p{sc=Latin}\p{N}\p{M}]+$/u.test(word);

function spellingsOf(word: string): string[] {
  const bare = plain(word);
  const withoutUmlaut = bare.length >= SHORTEST_WITH_UMLAUT ? bare.replace(SPELLED_UMLAUT, '') : bare;
  return [bare, plain(respell(word, SPELLED_OUT)), withoutUmlaut];
}

/** Two names of one script are never romanised: 王 and 汪 are both Wang. */
export function sameSpelling(a: string, b: string): boolean {
  const romanise = (word: string): string => (isLatin(word) ? word : wordsOf(anyAscii(word)).join(''));
  const [left, right] = isLatin(a) === isLatin(b) ? [a, b] : [romanise(a), romanise(b)];
  const accepted = spellingsOf(left);
  return left !== '' && spellingsOf(right).some((spelling) => accepted.includes(spelling));
}

/** A name as typed, and as a PMS without accents may hold it, for one that does the comparing itself. */
export function latinSpellings(typed: string): string[] {
  const name = typed
    .normalize('NFKC')
    .replace(/[\s\p{Cc}|]+/gu, ' ')
    .trim();
  const spelledOut = anyAscii(respell(name.toLowerCase(), SPELLED_OUT));
  const byLowerCase = new Map([spelledOut, anyAscii(name), name].map((each) => [each.toLowerCase(), each]));
  return [...byLowerCase.values()].filter(Boolean).reverse();
}
