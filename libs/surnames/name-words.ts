import { plain } from './spellings.js';

function oneOf(words: string): (word: string) => boolean {
  const known = new Set(words.trim().split(/\s+/));
  return (word) => known.has(plain(word));
}

/** Never a surname. It may stand before the name or after it. */
export const isTitle = oneOf(`
  mr mrs ms miss mx mister mstr dr drs doctor prof professor rev capt hon jr sr snr jnr ii iii iv phd md esq
  mme mlle madame monsieur mademoiselle frau fraulein frl herrn dipl dott dottssa sig sigra signor signora
  sra srta senor senora senhor senhora dhr mevr fam family familie famille and und et
  様 さま さん 先生 女士 小姐 님 씨 السيد السيده господин госпожа`);

/** A title before a name, and somebody's surname when it comes last. */
export const isRank = oneOf('herr sir lord lady dame don dona master ing mag sheikh baron count');

export const isParticle = oneOf(`
  van von vom der den de del della delle dei degli di da das dos do du des la le las los lo ter ten te zu zur zum
  af av op het al el ul bin binti bint ben ibn abu mc mac st saint san santa o y e i آل ال بن ابن ابو`);

/** Particles that are also whole surnames, in Vietnam, China, Korea or India. */
export const isShortSurname = oneOf('le do du di da das la lo mac o');

/** One Chinese character or one Korean syllable is a whole surname. */
export function isInitial(word: string): boolean {
  return /^[^\p{sc=Han}\p{sc=Hangul}]$/u.test(plain(word));
}
