import { randomInt } from 'node:crypto';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';

/**
 * `posting`: committed, and perhaps on its way. `unknown`: it may be on the bill, the guest has what was bought, and
 * staff must settle it. `failed`: certainly not posted. `waived`: staff let it go.
 */
export const chargeStates = ['posting', 'posted', 'unknown', 'failed', 'waived'] as const;
export type ChargeState = (typeof chargeStates)[number];

/** One amount that Foyer put, or meant to put, on a room's bill. */
@Table('room_charges')
export class RoomCharge {
  @Key() id!: string;
  @Text() siteId!: string;
  @Text() stayId!: string;
  /** Opens the posting's description. A posting has no id, so this alone finds it again. */
  @Text() reference!: string;
  /** Personal, like `guestNo`; both are empty once erased. */
  @Text() room!: string;
  @Text() guestNo!: string;
  @Json() plan!: PlanTerms;
  /** The plan's full price, if it is for the stay's own pass. Null for vouchers that the desk sold. */
  @Whole() planValue!: number | null;
  @Whole() amount!: number;
  @Text() currency!: string;
  @Text() state!: ChargeState;
  /** Why it failed or is unknown, for staff. */
  @Text() cause!: string | null;
  @Text() saleId!: string | null;
  @Whole() createdAt!: Instant;
  /** Of the latest try. */
  @Whole() sentAt!: Instant;
}

const ALPHABET = '23456789ABCDEFGHJKMNPQRSTVWXYZ';
const REFERENCE = new RegExp(`FY[${ALPHABET}]{10}`);

export function newReference(): string {
  return `FY${Array.from({ length: 10 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('')}`;
}

export function referenceIn(description: string | undefined): string | undefined {
  return REFERENCE.exec(description?.toUpperCase() ?? '')?.[0];
}
