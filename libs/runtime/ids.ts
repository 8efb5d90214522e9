import { randomBytes, randomUUID } from 'node:crypto';

/** A version 7 UUID: ids sort by the millisecond of their making, so indexes grow at one end. */
export function newId(): string {
  const time = Date.now().toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

/** 256 random bits that are safe in a URL, a cookie or a header. */
export function newToken(): string {
  return randomBytes(32).toString('base64url');
}
