export { attachment } from './attachment.js';
export { csvStream } from './csv-stream.js';
export { parseDays, type ParsedDay } from './days.js';
export { readTable } from './read-table.js';
export {
  tableMediaTypes,
  UnreadableTable,
  type Column,
  type Table,
  type TableRequest,
  type TableRow,
} from './table.js';
