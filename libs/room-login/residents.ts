import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import { Follower, StayBook, type Occupant, type Resident, type Stay } from '#libs/stays';
import type { Quote } from './offers.js';

const PROOF_MS = 15 * MINUTE;

/** What a proof was earned for, and by which device. */
export interface Purpose {
  name: 'plan' | 'services';
  site: Site;
  mac: string;
}

export interface Proof {
  stayId: string;
  guest: string;
  quote?: Quote;
}

/** Carries a recognised guest from one page to the next, in a signed field that holds nothing personal. */
@Injectable()
export class Residents {
  constructor(
    private readonly book: StayBook,
    private readonly follower: Follower,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  sign(purpose: Purpose, { stay, guest }: Resident, quote?: Quote): string {
    const proof: Proof = { stayId: stay.id, guest: this.digest(stay, guest), quote };
    return this.keyring.sign('resident', { ...proof, for: this.binding(purpose) }, this.clock.now() + PROOF_MS);
  }

  read(purpose: Purpose, token: string | undefined): Proof | undefined {
    const proof = this.keyring.verify<Proof & { for: string }>('resident', token);
    return proof?.for === this.binding(purpose) ? proof : undefined;
  }

  /** Asks the PMS again: the guest may have left, moved or become NO POST since. */
  async recall(site: Site, proof: Proof): Promise<Resident | undefined> {
    const known = await this.book.find(proof.stayId);
    if (known?.endedAt !== null) return undefined;
    const { stay, guests } = await this.follower.follow(site, known);
    const guest = guests.find((each) => this.digest(stay, each) === proof.guest);
    return guest && { site, stay, guest };
  }

  private binding({ name, site, mac }: Purpose): string {
    return `${name} ${site.id} ${mac}`;
  }

  private digest(stay: Stay, { guestNo, name }: Occupant): string {
    return this.keyring.digest('resident', `${stay.id} ${guestNo} ${name}`).slice(0, 16);
  }
}
