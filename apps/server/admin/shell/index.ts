export { Acting, Needs } from '../../http/needs.js';
export { AdminController } from './admin-controller.js';
export type { Chart } from './chart.js';
export { AtOneSite, CurrentSite } from './current-site.js';
export { csvDownload, download } from './downloads.js';
export * as entered from './entered.js';
export { Filter, Form, Paging, Posted } from './form.js';
export { page, redirect, type Reply } from './replies.js';
export { Upload, Uploads } from './uploads.js';
