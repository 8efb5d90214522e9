export * from './offers.js';
export * from './purchases.js';
export * from './residents.js';
export * from './room-login-module.js';
export * from './upgrades.js';
