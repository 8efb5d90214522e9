export * from './added-devices.js';
export * from './extra-proofs.js';
export * from './guests-module.js';
export type { Holding } from './holding.js';
export * from './own-devices.js';
export * from './public-addresses.js';
export * from './swap-quota.js';
export * from './swaps.js';
export * from './pass-top-ups.js';
