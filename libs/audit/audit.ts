import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { sql, type Transaction } from '#libs/database';
import { Clock } from '#libs/runtime';
import type { Facts, Outcome } from './audit-entry.js';

export interface GuestActor {
  mac?: string;
  /** The IP address that the request came from. */
  address?: string;
}

/** Never holds a password, a secret or a whole code. Whatever names a guest goes under `personal`. */
export interface Happening {
  action: string;
  outcome?: Outcome;
  siteId?: string | null;
  subject?: string;
  method?: string;
  reason?: string;
  details?: Facts;
  /** The device concerned, when staff or a job act on one. */
  mac?: string;
  personal?: Facts;
}

/** The fields that differ, as they were and as they are, for a happening's `details` or `personal`. */
export function changes(before: object, after: object): { before: Facts; after: Facts } {
  const [old, current] = [before as Facts, after as Facts];
  const differing = Object.keys(current).filter(
    (key) => current[key] !== undefined && !isDeepStrictEqual(old[key], current[key]),
  );
  const pick = (facts: Facts): Facts => Object.fromEntries(differing.map((key) => [key, facts[key] ?? null]));
  return { before: pick(old), after: pick(current) };
}

export type Rider = (tx: Transaction, happening: Happening) => Promise<unknown>;

@Injectable()
export class Audit {
  private readonly listeners: ((happening: Happening) => void)[] = [];
  private readonly riders = new WeakMap<Actor | GuestActor, Rider>();

  constructor(private readonly clock: Clock) {}

  /** Takes the transaction of the change itself, so that the two commit together. */
  async record(tx: Transaction, who: Actor | GuestActor, happening: Happening): Promise<void> {
    const { action, outcome = 'success', siteId, subject, method, reason, details, personal } = happening;
    const [actor, mac] = who instanceof Actor ? [who.label, happening.mac] : ['guest', happening.mac ?? who.mac];
    await tx.run(sql`
      insert into audit_entries (at, action, outcome, actor, site_id, subject, method, reason, details, mac, address, personal)
      values (${this.clock.now()}, ${action}, ${outcome}, ${actor}, ${siteId ?? null}, ${subject ?? null}, ${method ?? null},
        ${reason ?? null}, ${details ? JSON.stringify(details) : null}, ${mac ?? null}, ${who.address ?? null},
        ${personal ? JSON.stringify(personal) : null})`);
    const rider = this.riders.get(who);
    if (rider) await rider(tx, happening);
    for (const listener of this.listeners) tx.afterCommit(() => listener(happening));
  }

  /** Has a write commit with each entry of one request's actor, and so with whatever that request changes. */
  attach(actor: Actor, rider: Rider): void {
    this.riders.set(actor, rider);
  }

  /** Tells of each entry that this process commits. It is for counters: a crash loses the call, so nothing durable may hang on it. */
  listen(listener: (happening: Happening) => void): void {
    this.listeners.push(listener);
  }
}
