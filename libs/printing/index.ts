export * from './printing-module.js';
export * from './printouts.js';
export { CARDS_PER_SHEET, papers, type Paper, type Slip } from './slip.js';
export * from './slips.js';
export * from './voucher-mail.js';
