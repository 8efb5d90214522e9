import { hash } from 'node:crypto';

const BLOCK = 64;
const DIGEST = 32;
/** UTF-8 takes at most three bytes for each UTF-16 unit. */
const ROOM = 512;

/**
 * HMAC-SHA-256 (RFC 2104) under one key of 32 bytes, from two one-shot hashes. A login takes nine of them, and
 * `createHmac` spends most of its time setting OpenSSL up again for each.
 */
export class Hmac {
  private readonly inner = Buffer.alloc(BLOCK + 3 * ROOM, 0x36);
  private readonly outer = Buffer.alloc(BLOCK + DIGEST, 0x5c);

  constructor(key: Buffer) {
    key.forEach((byte, index) => {
      this.inner[index] = byte ^ 0x36;
      this.outer[index] = byte ^ 0x5c;
    });
  }

  /** As base64url. */
  of(text: string): string {
    const message =
      text.length <= ROOM
        ? this.inner.subarray(0, BLOCK + this.inner.write(text, BLOCK))
        : Buffer.concat([this.inner.subarray(0, BLOCK), Buffer.from(text)]);
    this.outer.write(hash('sha256', message, 'binary'), BLOCK, 'binary');
    return hash('sha256', this.outer, 'base64url');
  }
}
