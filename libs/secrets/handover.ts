import { createECDH, createSecretKey, hash, type ECDH, type KeyObject } from 'node:crypto';
import { decrypt, encrypt } from './cipher.js';
import type { Materials } from './keyring.js';

/**
 * A key pair that lives and dies with one process. Through it a running node gets new data keys by way of the database,
 * unread by anyone who has the old secret key and a copy of that database.
 */
export class Handover {
  private readonly pair: ECDH = createECDH('prime256v1');
  readonly publicKey = this.pair.generateKeys('base64url');

  pack(materials: Materials, recipient: string): string {
    return `${this.publicKey}.${encrypt(this.sharedWith(recipient), JSON.stringify(materials))}`;
  }

  unpack(parcel: string): Materials {
    const [sender = '', sealed = ''] = parcel.split('.');
    return JSON.parse(decrypt(this.sharedWith(sender), sealed)) as Materials;
  }

  private sharedWith(publicKey: string): KeyObject {
    return createSecretKey(hash('sha256', this.pair.computeSecret(publicKey, 'base64url'), 'buffer'));
  }
}
