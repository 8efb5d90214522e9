import { pbkdf2 } from 'node:crypto';
import { readlink } from 'node:fs/promises';
import { constants, setPriority } from 'node:os';
import { basename } from 'node:path';
import { promisify } from 'node:util';

/**
 * Password hashing runs on libuv's threads, and can keep every core busy. On Linux each thread has its own priority, so
 * theirs is lowered and the event loop, on which every guest waits, goes first. A file call tells which thread ran it.
 */
export async function lowerThreadPoolPriority(): Promise<void> {
  const [size, threads] = [Number(process.env.UV_THREADPOOL_SIZE) || 4, new Set<string>()];
  for (let round = 0; round < 50 && threads.size < size; round++) {
    // A few milliseconds of work keep some threads busy, so that the call falls to another.
    const busy = Array.from({ length: round % size }, () => promisify(pbkdf2)('', '', 5000, 32, 'sha256'));
    threads.add(basename(await readlink('/proc/thread-self')));
    await Promise.all(busy);
  }
  for (const thread of threads) setPriority(Number(thread), constants.priority.PRIORITY_BELOW_NORMAL);
}
