export type { Letter } from './letter.js';
export * from './mail.js';
export * from './mail-module.js';
