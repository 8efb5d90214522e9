export * from './sign-in.js';
export * from './staff-member.js';
export * from './staff-module.js';
export * from './staff-sessions.js';
