import { createSecretKey, hkdfSync, timingSafeEqual, type KeyObject } from 'node:crypto';
import type { Clock, Instant } from '#libs/runtime';
import { decrypt, encrypt } from './cipher.js';
import { Hmac } from './hmac.js';

/** 132 bits of a signature, which keeps signed links short. */
const SIGNATURE_LENGTH = 22;

export function sameText(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}

/** All of Foyer's cryptography. Each purpose has a key of its own, so what was made for one is worthless for another. */
export class Keyring {
  private readonly keys = new Map<string, KeyObject>();
  private readonly hmacs = new Map<string, Hmac>();

  constructor(
    private readonly dataKey: Buffer,
    private readonly clock: Clock,
  ) {}

  seal(purpose: string, text: string): string {
    return encrypt(this.key(`seal:${purpose}`), text);
  }

  unseal(purpose: string, sealed: string): string {
    return decrypt(this.key(`seal:${purpose}`), sealed);
  }

  /** A keyed hash (HMAC-SHA-256, base64url), for finding a secret again without storing it. */
  digest(purpose: string, text: string): string {
    let hmac = this.hmacs.get(purpose);
    if (!hmac) this.hmacs.set(purpose, (hmac = new Hmac(this.key(`digest:${purpose}`).export())));
    return hmac.of(text);
  }

  /** A token that is safe in a URL. Its holder can read the claims but not change them. */
  sign(purpose: string, claims: unknown, expiresAt: Instant): string {
    const body = Buffer.from(JSON.stringify([expiresAt, claims])).toString('base64url');
    return `${body}.${this.signature(purpose, body)}`;
  }

  /** The claims of a token that `sign` made for the same purpose and that has not expired. */
  verify<Claims>(purpose: string, token: string | undefined): Claims | undefined {
    const [body, signature, ...rest] = token?.split('.') ?? [];
    if (!body || !signature || rest.length > 0 || !sameText(signature, this.signature(purpose, body))) return undefined;
    const [expiresAt, claims] = JSON.parse(Buffer.from(body, 'base64url').toString()) as [Instant, Claims];
    return this.clock.now() < expiresAt ? claims : undefined;
  }

  private signature(purpose: string, body: string): string {
    return this.digest(`sign:${purpose}`, body).slice(0, SIGNATURE_LENGTH);
  }

  private key(purpose: string): KeyObject {
    let key = this.keys.get(purpose);
    if (!key)
      this.keys.set(purpose, (key = createSecretKey(Buffer.from(hkdfSync('sha256', this.dataKey, '', purpose, 32)))));
    return key;
  }
}
