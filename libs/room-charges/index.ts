export * from './charge-book.js';
export * from './postings.js';
export * from './reconciliation.js';
export * from './room-charge.js';
export * from './room-charges.js';
export * from './room-charges-module.js';
