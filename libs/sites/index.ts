export * from './site.js';
export * from './site-days.js';
export * from './site-import.js';
export * from './site-input.js';
export * from './site-register.js';
export * from './sites.js';
export * from './sites-module.js';
