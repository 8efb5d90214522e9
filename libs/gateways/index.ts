export * from './gateways.js';
export * from './gateways-module.js';
