export * from './deliveries.js';
export * from './webhook.js';
export * from './webhook-input.js';
export * from './webhooks.js';
export * from './webhooks-module.js';
