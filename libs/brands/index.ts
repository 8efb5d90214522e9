export * from './brand.js';
export * from './brand-input.js';
export * from './brands.js';
export * from './brands-module.js';
export * from './looks.js';
export * from './palette.js';
export * from './pictures.js';
