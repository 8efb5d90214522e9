import { Injectable } from '@nestjs/common';
import { Evictions } from '#libs/access';
import { Audit, type Happening } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { dossierOf, type Dossier } from './dossier.js';
import { Erasure } from './erasure.js';
import type { GuestReference } from './guest-reference.js';
import { Tracker } from './tracker.js';
import type { Trail } from './trail.js';

/** How many records of each kind. */
export type Holdings = Record<string, number>;

export interface Erased {
  /** Blocked devices are counted too, but stay blocked. */
  found: Holdings;
  /** False while a gateway has yet to confirm that the guest's devices are out. A job keeps asking. */
  offline: boolean;
}

function holdingsIn(dossier: Dossier): Holdings {
  return Object.fromEntries(Object.entries(dossier).map(([kind, rows]) => [kind, rows.length]));
}

/** The entry says how the guest was asked for, and never by which address or MAC. */
function happening(action: string, reference: GuestReference, { member, stayId, holders }: Trail): Happening {
  return { action, subject: (member ?? stayId) ? holders[0] : undefined, details: { by: Object.keys(reference)[0] } };
}

/** Answers a guest who asks what Foyer holds on them, or asks to be forgotten. */
@Injectable()
export class GuestData {
  constructor(
    private readonly db: Database,
    private readonly tracker: Tracker,
    private readonly erasure: Erasure,
    private readonly evictions: Evictions,
    private readonly audit: Audit,
  ) {}

  async holdings(actor: Actor, reference: GuestReference): Promise<Holdings> {
    return holdingsIn(await dossierOf(this.db.read, await this.trailOf(actor, reference)));
  }

  /** A JSON file. */
  async export(actor: Actor, reference: GuestReference): Promise<Buffer> {
    const trail = await this.trailOf(actor, reference);
    const dossier = await dossierOf(this.db.read, trail);
    await this.db.write((tx) => this.audit.record(tx, actor, happening('guest.exported', reference, trail)));
    return Buffer.from(`${JSON.stringify(dossier, null, 2)}\n`);
  }

  async erase(actor: Actor, reference: GuestReference): Promise<Erased> {
    const trail = await this.trailOf(actor, reference);
    const found = holdingsIn(await dossierOf(this.db.read, trail));
    const released = await this.db.write(async (tx) => {
      const slots = await this.erasure.apply(tx, actor, trail);
      await this.audit.record(tx, actor, happening('guest.erased', reference, trail));
      return slots;
    });
    return { found, offline: await this.evictions.hurry(released) };
  }

  private async trailOf(actor: Actor, reference: GuestReference): Promise<Trail> {
    actor.requireAt('privacy.manage', null);
    return this.tracker.trailOf(reference);
  }
}
