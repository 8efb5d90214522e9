export * from './preferences.js';
export * from './preferences-module.js';
