export * as field from './fields.js';
export * from './parse.js';
export * from './problems.js';
export * from './slug-from.js';
