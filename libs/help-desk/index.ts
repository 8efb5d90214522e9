export * from './answer.js';
export * from './blocks.js';
export * from './help-desk-module.js';
export * from './pass-care.js';
export * from './reasons.js';
export * from './search.js';
export * from './tries.js';
