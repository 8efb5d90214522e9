export * from './audit.js';
export * from './audit-entry.js';
export * from './audit-module.js';
export * from './audit-eraser.js';
export * from './audit-stream.js';
export { formatHead, headOf, highestSealed, parseHead, type Head } from './chain.js';
export * from './verifier.js';
