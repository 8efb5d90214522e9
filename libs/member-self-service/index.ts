export * from './account-keys.js';
export type { ProvenAddress, Purpose } from './address-proof.js';
export * from './address-proofs.js';
export * from './consents.js';
export * from './member-self-service-module.js';
export * from './own-passwords.js';
export * from './self-admissions.js';
export * from './sign-up-rules.js';
