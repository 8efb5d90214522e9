import type { Member } from './member.js';

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const MAX_WORDS = 8;

/** What a member logs in with, a user name or an e-mail address, in the one spelling that all its cases share. */
export function handleOf(typed: string): string {
  // Going through capitals brings ß to ss and both Greek sigmas together. The Turkish İ leaves a dot behind.
  return typed
    .replace(INVISIBLE, '')
    .normalize('NFKC')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('i\u0307', 'i')
    .normalize('NFC')
    .replace(/\s+/g, ' ')
    .trim();
}

export function handlesOf({ username, email }: Pick<Member, 'username' | 'email'>): string[] {
  return [...new Set([username, email ?? username].map(handleOf))];
}

/** The words by whose beginnings staff find a member. Accents do not count here. */
export function searchWords(text: string): string[] {
  const plain = handleOf(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replaceAll('ς', 'σ');
  return [...new Set(plain.split(/[\s,-]+/).filter(Boolean))].slice(0, MAX_WORDS);
}
