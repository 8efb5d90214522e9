export * from './forbidden-addresses.js';
