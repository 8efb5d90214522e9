export * from './login-history.js';
export * from './today.js';
export * from './today-module.js';
