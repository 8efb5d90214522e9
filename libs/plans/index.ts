export * from './plan.js';
export * from './plan-input.js';
export * from './plans.js';
export * from './plans-module.js';
