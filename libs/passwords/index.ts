export { hashFault, needsRehash } from './hash-format.js';
export * from './passwords.js';
export * from './passwords-module.js';
