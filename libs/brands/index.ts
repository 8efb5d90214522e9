export * from './brand.js';
export * from './brands-module.js';
export * from './looks.js';
export * from './palette.js';
