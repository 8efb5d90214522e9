import { fork, type ChildProcess } from 'node:child_process';
import { PassThrough, type Readable } from 'node:stream';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Unavailable } from '#libs/problems';
import { Log, MINUTE } from '#libs/runtime';
import type { PrintJob } from './slip.js';

const AT_ONCE = 2;
/** Also ends a download that its reader has stopped taking. */
const PATIENCE_MS = 5 * MINUTE;

/** Draws each PDF in a process of its own, so that neither its time nor its fonts' memory is the server's. */
@Injectable()
export class PdfPress implements OnModuleDestroy {
  private readonly running = new Set<ChildProcess>();

  constructor(private readonly log: Log) {}

  /** Resolves with the first byte. A later failure breaks the stream, so half a file never passes for a whole one. */
  print(job: PrintJob): Promise<Readable> {
    if (this.running.size >= AT_ONCE) throw new Unavailable('Other PDFs are being made. Try again in a moment.');
    const child = fork(new URL('./pdf-process.js', import.meta.url), {
      serialization: 'advanced',
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      timeout: PATIENCE_MS,
      env: {},
    });
    this.running.add(child);
    const pdf = new PassThrough();
    let complaint = '';
    child.stderr?.on('data', (text: Buffer) => (complaint = (complaint + String(text)).slice(-2000)));
    child.stdout?.pipe(pdf, { end: false });
    pdf.once('close', () => {
      child.kill();
      child.stdout?.destroy();
    });

    return new Promise((resolve, reject) => {
      child.stdout?.once('data', () => resolve(pdf));
      pdf.on('error', reject);
      child.on('error', (error) => pdf.destroy(error));
      child.once('exit', (status) => {
        this.running.delete(child);
        if (status === 0 || pdf.destroyed) return;
        this.log.error('cannot make a PDF', { status, complaint });
        pdf.destroy(new Unavailable('The PDF could not be made. The log says why.'));
      });
      child.once('close', (status) => status === 0 && pdf.end());
      child.send(job);
    });
  }

  onModuleDestroy(): void {
    for (const child of this.running) child.kill();
  }
}
