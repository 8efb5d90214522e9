import { once } from 'node:events';
import { constants, setPriority } from 'node:os';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { PrintJob } from './slip.js';

const told = once(process, 'message') as Promise<[PrintJob]>;
// Guests' logins come first, even while the libraries load.
setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
const [{ pdfPages }, [job]] = await Promise.all([import('./pdf-pages.js'), told]);
await pipeline(Readable.from(pdfPages(job)), process.stdout);
