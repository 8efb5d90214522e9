export { latinSpellings } from './spellings.js';
export { surnameMatches, type StoredName } from './surname-matches.js';
