export * from './clock.js';
export * from './give-way.js';
export * from './ids.js';
export * from './log.js';
export * from './package-file.js';
export * from './setting-rules.js';
export * from './settings.js';
export * from './turns.js';
