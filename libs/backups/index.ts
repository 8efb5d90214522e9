export * from './backups.js';
