export * from './handover.js';
export * from './keyring.js';
export * from './sealed-places.js';
export * from './secret-key.js';
export * from './stored-keys.js';
