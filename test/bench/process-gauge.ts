import { readFileSync } from 'node:fs';

function proc(pid: number, file: string) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

const megabytes = (pid: number, field: string) =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(proc(pid, 'status'))?.[1] ?? 0) / 1024;

/** A process's resident memory, with that of the processes it has started, and its processor time. Linux only. */
export class ProcessGauge {
  private peak = 0;
  private readonly timer = setInterval(() => (this.peak = Math.max(this.peak, this.megabytes())), 100).unref();

  constructor(private readonly pid: number) {}

  megabytes() {
    const children = proc(this.pid, `task/${this.pid}/children`).split(' ').filter(Boolean).map(Number);
    // A child shares the pages of the program itself with its parent, so only its own count.
    return children.reduce((sum, child) => sum + megabytes(child, 'RssAnon'), megabytes(this.pid, 'VmRSS'));
  }

  peakMegabytes() {
    return Math.max(this.peak, megabytes(this.pid, 'VmHWM')) || NaN;
  }

  cpuMs() {
    const fields = proc(this.pid, 'stat')
      .replace(/^.*\) /, '')
      .split(' ');
    return (Number(fields[11]) + Number(fields[12])) * 10;
  }

  stop() {
    clearInterval(this.timer);
  }
}
