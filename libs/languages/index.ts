export * from './catalogue.js';
export * from './choose-language.js';
export * from './language.js';
