export * from './member-import.js';
export * from './member-imports.js';
export * from './member-imports-module.js';
