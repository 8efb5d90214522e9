import { timingSafeEqual } from 'node:crypto';
import type { Clock, Instant } from '#libs/runtime';
import { decrypt, encrypt } from './cipher.js';
import { DataKey } from './data-key.js';
import type { SealPurpose } from './sealed-places.js';

/** 132 bits of a signature, which keeps signed links short. */
const SIGNATURE_LENGTH = 22;

/** The material of every data key, oldest first. */
export type Materials = readonly [string, ...string[]];

export interface KeyUse {
  id: number;
  usedFrom: Instant | null;
}

export function sameText(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}

export function keyIdOf(sealed: string): number {
  return parseInt(sealed, 10);
}

function signature(key: DataKey, purpose: string, body: string): string {
  return key.digest(`sign:${purpose}`, body).slice(0, SIGNATURE_LENGTH);
}

/** All of Foyer's cryptography. It writes with the current data key, and keeps the others so that nothing is ever unreadable. */
export class Keyring {
  private readonly keys: [DataKey, ...DataKey[]];
  private current: DataKey;

  constructor(
    first: string,
    private readonly clock: Clock,
  ) {
    this.current = new DataKey(1, first);
    this.keys = [this.current];
  }

  get currentKeyId(): number {
    return this.current.id;
  }

  get newestKeyId(): number {
    return this.keys.length;
  }

  learn(materials: Materials): void {
    for (const material of materials.slice(this.keys.length))
      this.keys.push(new DataKey(this.keys.length + 1, material));
  }

  /** Writes from now on with the newest key that is in use. */
  follow(uses: readonly KeyUse[]): void {
    for (const { id, usedFrom } of uses) {
      const key = this.keys[id - 1];
      if (!key || usedFrom === null) continue;
      key.usedFrom = usedFrom;
      if (id > this.current.id) this.current = key;
    }
  }

  /** Written as the key's id, a dot and the ciphertext. */
  seal(purpose: SealPurpose, text: string): string {
    return `${this.current.id}.${encrypt(this.current.cipherKey(purpose), text)}`;
  }

  unseal(purpose: SealPurpose, sealed: string): string {
    const key = this.keys[keyIdOf(sealed) - 1];
    if (!key) throw new Error('This was not sealed with a data key that this process holds.');
    return decrypt(key.cipherKey(purpose), sealed.slice(sealed.indexOf('.') + 1));
  }

  /**
   * A keyed hash (HMAC-SHA-256, base64url) that no rotation changes. A leaked key can so test guesses against it for
   * ever: for a secret short enough to be guessed, use `currentDigest`.
   */
  digest(purpose: string, text: string): string {
    return this.keys[0].digest(purpose, text);
  }

  /** A keyed hash under the current key. Find it again among `everyDigest`. */
  currentDigest(purpose: string, text: string): string {
    return this.current.digest(purpose, text);
  }

  everyDigest(purpose: string, text: string): string[] {
    return this.keys.map((key) => key.digest(purpose, text));
  }

  /** A token that is safe in a URL. Its holder can read the claims but not change them. */
  sign(purpose: string, claims: unknown, expiresAt: Instant): string {
    const body = Buffer.from(JSON.stringify([expiresAt, claims])).toString('base64url');
    return `${body}.${signature(this.current, purpose, body)}`;
  }

  /** The claims of a token that `sign` made for the same purpose, that has not expired, and that no rotation has ended. */
  verify<Claims>(purpose: string, token: string | undefined): Claims | undefined {
    // Another node may have moved on to the next key a moment before this one.
    for (let index = this.current.id - 1; index < this.keys.length; index++) {
      const claims = this.claimsUnder<Claims>(this.keys[index], purpose, token);
      if (claims !== undefined) return claims;
    }
    return undefined;
  }

  /** As `verify`, for links that must outlive a rotation. A key that was retired may have leaked, and signed anything since. */
  verifyLasting<Claims>(
    purpose: string,
    token: string | undefined,
  ): { claims: Claims; keyRetiredAt: Instant } | undefined {
    for (const key of this.keys) {
      const claims = this.claimsUnder<Claims>(key, purpose, token);
      if (claims === undefined) continue;
      const successor = this.keys.find(({ id, usedFrom }) => id > key.id && usedFrom !== null);
      return { claims, keyRetiredAt: successor?.usedFrom ?? Infinity };
    }
    return undefined;
  }

  private claimsUnder<Claims>(
    key: DataKey | undefined,
    purpose: string,
    token: string | undefined,
  ): Claims | undefined {
    const [body, given, ...rest] = token?.split('.') ?? [];
    if (!key || !body || !given || rest.length > 0 || !sameText(given, signature(key, purpose, body))) return undefined;
    const [expiresAt, claims] = JSON.parse(Buffer.from(body, 'base64url').toString()) as [Instant, Claims];
    return this.clock.now() < expiresAt ? claims : undefined;
  }
}
