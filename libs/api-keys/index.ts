export * from './api-key.js';
export * from './api-keys.js';
export * from './api-keys-module.js';
