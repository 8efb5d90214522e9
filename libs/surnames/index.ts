export { latinSpellings } from './spellings.js';
export { isSlipFor, surnameMatches, type StoredName } from './surname-matches.js';
