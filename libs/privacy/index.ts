export * from './guest-data.js';
export * from './guest-reference.js';
export * from './privacy-module.js';
export * from './retention-periods.js';
