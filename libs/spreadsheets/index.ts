export { attachment } from './attachment.js';
export { csvStream } from './csv-stream.js';
export { parseDay, parseDays, type ParsedDay } from './days.js';
export { readTable } from './read-table.js';
export { UnreadableTable, type Column, type Table, type TableRequest, type TableRow } from './table.js';
