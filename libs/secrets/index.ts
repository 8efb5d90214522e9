export * from './data-key.js';
export * from './keyring.js';
export * from './secret-key.js';
