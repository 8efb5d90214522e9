export { attachment } from './attachment.js';
export { csvStream } from './csv-stream.js';
