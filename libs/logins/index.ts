export * from './guess-guard.js';
export * from './login-method.js';
export * from './login-methods.js';
export * from './logins.js';
export * from './logins-module.js';
export * from './returns.js';
export * from './visits.js';
