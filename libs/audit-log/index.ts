export * from './audit-filter.js';
export * from './audit-log.js';
export * from './audit-log-module.js';
export * from './seal-checks.js';
