import { Key, Table, Text, Whole } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import type { Instant } from '#libs/runtime';

/**
 * A device's place under a pass at one site, and the gateway account that goes with it. The device limit counts MACs,
 * so a device that roams has a slot at each site and still counts once. The row goes when the gateway has forgotten it.
 */
@Table('slots')
export class Slot {
  @Key() id!: string;
  @Text() passId!: string;
  @Text() siteId!: string;
  @Text() mac!: MacAddress;

  /** What the gateway was told. With `sid-only` admission there is no account, and so no plan. */
  @Text() gatewayPlan!: string | null;
  @Whole() validUntil!: Instant;
  /** The account's data balance when last read. */
  @Whole() balanceBytes!: number | null;

  /** In a swap, the device that gives up its place once the gateway has admitted this one. */
  @Text() replaces!: MacAddress | null;

  /** Counts logins tried, so that one which failed cannot undo a later one. */
  @Whole() attempt!: number;
  /** Set while the outcome of a login is open. */
  @Whole() attemptAt!: Instant | null;
  @Whole() createdAt!: Instant;
  @Whole() admittedAt!: Instant | null;
  /** Set while the device may not come back without the form. */
  @Whole() loggedOutAt!: Instant | null;
  /** Set until the gateway has confirmed that the device is out. */
  @Whole() evictAt!: Instant | null;
  /** The slot no longer counts, and its account is to be deleted. */
  @Whole() releasedAt!: Instant | null;
}

/** The devices that count against the limit. The two of a swap that is under way share one place. */
export function placesTaken(slots: Slot[]): Set<MacAddress> {
  const places = new Set(slots.map(({ mac }) => mac));
  for (const { replaces } of slots) if (replaces) places.delete(replaces);
  return places;
}

export function needsLogout(slot: Slot): slot is Slot & { evictAt: Instant } {
  return slot.evictAt !== null;
}
