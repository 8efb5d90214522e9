import { allOf, sql, type Sql } from '#libs/database';
import { addressOf, memberHolder, type Member } from '#libs/members';

/** Everything by which one guest's rows are found. Export and erasure both follow it, so they cover the same. */
export interface Trail {
  member?: Member;
  stayId?: string;
  emails: string[];
  /** Those that are the guest's alone. */
  holders: string[];
  macs: string[];
  /** Passes that the guest's devices shared with others, such as a conference's. */
  sharedPassIds: string[];
  saleIds: string[];
  /** Audit entries that hold one of the e-mail addresses. */
  entryIds: number[];
  /** Asked by MAC, so the device counts even where it was signed in as somebody. */
  isOfDevice: boolean;
}

export const emptyTrail = (): Trail => ({
  emails: [],
  holders: [],
  macs: [],
  sharedPassIds: [],
  saleIds: [],
  entryIds: [],
  isOfDevice: false,
});

/** What is kept under a member's own name, which takes no search to find. */
export function memberTrail(member: Member): Trail {
  const address = addressOf(member);
  return { ...emptyTrail(), member, emails: address ? [address] : [], holders: [memberHolder(member)] };
}

/** The ids of those subjects or holders that are of one kind. */
export function idsOf(kind: string, subjects: (string | null)[]): string[] {
  return subjects.flatMap((subject) => (subject?.startsWith(`${kind}:`) ? [subject.slice(kind.length + 1)] : []));
}

/** A device may be lent, so what it did as another member, stay or RADIUS user is that person's. */
export function nobodysIn(column: Sql): Sql {
  return sql`coalesce(${column}, '') not like 'member:%' and coalesce(${column}, '') not like 'stay:%' and coalesce(${column}, '') not like 'radius:%'`;
}

export function ownPasses({ holders }: Trail): Sql {
  return sql`select id from passes where holder in (${holders})`;
}

/** Conditions on `sessions` or `slots`. They are kept apart, here and below, so that each uses its index. */
export function visitsOf(trail: Trail): Sql[] {
  return [sql`pass_id in (${ownPasses(trail)})`, sql`pass_id in (${trail.sharedPassIds}) and mac in (${trail.macs})`];
}

export function rememberedOf({ holders, macs, isOfDevice }: Trail): Sql {
  return sql`holder in (${holders}) or mac in (${isOfDevice ? macs : []})`;
}

export function vouchersOf({ holders, saleIds }: Trail): Sql[] {
  return [sql`id in (${idsOf('voucher', holders)})`, sql`sale_id is not null and sale_id in (${saleIds})`];
}

export function entriesOf({ holders, saleIds, macs, entryIds, isOfDevice }: Trail): Sql[] {
  return [
    sql`subject is not null and subject in (${[...holders, ...saleIds.map((id) => `sale:${id}`)]})`,
    allOf(sql`mac is not null and mac in (${macs})`, !isOfDevice && nobodysIn(sql`subject`)),
    sql`id in (${entryIds})`,
  ];
}
