export * from './key-holder.js';
export * from './key-rotation.js';
export * from './key-rotation-module.js';
