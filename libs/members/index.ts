export { handleOf, handlesOf } from './handles.js';
export * from './member.js';
export * from './member-edits.js';
export * from './member-input.js';
export * from './member-method.js';
export * from './member-search.js';
export * from './member-store.js';
export * from './members.js';
export * from './members-module.js';
