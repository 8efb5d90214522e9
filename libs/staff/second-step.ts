import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Secret, TOTP } from 'otpauth';
import type { Transaction } from '#libs/database';
import { Clock, SECOND } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { actorOf, StaffMember } from './staff-member.js';
import { StaffRoll } from './staff-roll.js';

const STEP_MS = 30 * SECOND;
const RECOVERY_CODES = 10;
/** No character here can be mistaken for another. */
const RECOVERY_ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';

export interface Pairing {
  /** For typing into the app. */
  secret: string;
  /** For the QR code. */
  uri: string;
  /** What the form sends back, and Foyer then stores. */
  sealed: string;
}

const asTyped = (code: string): string =>
  code
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\p{Pd}]/gu, '');

/** Codes from an authenticator app (RFC 6238), and the recovery codes that stand in for them. */
@Injectable()
export class SecondStep {
  constructor(
    private readonly roll: StaffRoll,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** The pairing under way if `sealed` is this person's, and otherwise a new one. */
  pairing(person: StaffMember, sealed?: string): Pairing {
    const secret = (sealed && this.unseal(person, sealed)) || new Secret({ size: 20 }).base32;
    const uri = new TOTP({ issuer: 'Foyer', label: person.email, secret }).toString();
    return { secret, uri, sealed: this.keyring.seal('totp', `${person.id} ${secret}`) };
  }

  /** The step to which the code belongs. A phone's clock may be one step out. */
  stepOf(person: StaffMember, sealed: string, code: string): number | undefined {
    const [secret, token, timestamp] = [this.unseal(person, sealed), asTyped(code), this.clock.now()];
    if (!secret || !/^\d{6}$/.test(token)) return undefined;
    const drift = new TOTP({ secret }).validate({ token, timestamp, window: 1 });
    return drift === null ? undefined : Math.floor(timestamp / STEP_MS) + drift;
  }

  newRecoveryCodes(): { codes: string[]; recoveryDigests: string[] } {
    const half = (): string =>
      Array.from({ length: 5 }, () => RECOVERY_ALPHABET[randomInt(RECOVERY_ALPHABET.length)]).join('');
    const codes = Array.from({ length: RECOVERY_CODES }, () => `${half()}-${half()}`);
    return { codes, recoveryDigests: codes.map((code) => this.keyring.currentDigest('recovery-code', asTyped(code))) };
  }

  /** Uses the code up. The person must have been read under the roll's lock. */
  async accept(tx: Transaction, person: StaffMember, code: string): Promise<boolean> {
    const step = this.stepOf(person, person.sealedTotp ?? '', code);
    if (step !== undefined && step > person.totpStep) {
      await tx.update(StaffMember, { id: person.id }, { totpStep: step });
      return true;
    }
    const typed = this.keyring.everyDigest('recovery-code', asTyped(code));
    const recoveryDigests = person.recoveryDigests.filter((digest) => !typed.includes(digest));
    if (recoveryDigests.length === person.recoveryDigests.length) return false;
    await tx.update(StaffMember, { id: person.id }, { recoveryDigests });
    await this.roll.record(tx, actorOf(person), 'staff.recovery-code-used', person, { left: recoveryDigests.length });
    return true;
  }

  private unseal({ id }: StaffMember, sealed: string): string | undefined {
    try {
      const [owner, secret] = this.keyring.unseal('totp', sealed).split(' ');
      return owner === id ? secret : undefined;
    } catch {
      return undefined;
    }
  }
}
