export * from './alert-settings.js';
export * from './alerts.js';
export * from './alerts-module.js';
