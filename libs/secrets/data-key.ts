import { createSecretKey, hkdfSync, type KeyObject } from 'node:crypto';
import type { Instant } from '#libs/runtime';
import { Hmac } from './hmac.js';

/** A random key that Foyer encrypts and signs with. Each purpose gets one of its own from it, worthless for any other. */
export class DataKey {
  /** When it took over from the key before it. Until then nodes only read with it. */
  usedFrom: Instant | null = null;
  private readonly derived = new Map<string, KeyObject>();
  private readonly hmacs = new Map<string, Hmac>();

  /** Ids count from 1, and each rotation adds one. */
  constructor(
    readonly id: number,
    private readonly material: string,
  ) {}

  cipherKey(purpose: string): KeyObject {
    let key = this.derived.get(purpose);
    if (!key) this.derived.set(purpose, (key = createSecretKey(this.derive(`seal:${purpose}`))));
    return key;
  }

  digest(purpose: string, text: string): string {
    let hmac = this.hmacs.get(purpose);
    if (!hmac) this.hmacs.set(purpose, (hmac = new Hmac(this.derive(`digest:${purpose}`))));
    return hmac.of(text);
  }

  private derive(purpose: string): Buffer {
    return Buffer.from(hkdfSync('sha256', Buffer.from(this.material, 'base64url'), '', purpose, 32));
  }
}
