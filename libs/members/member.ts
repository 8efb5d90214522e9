import { Key, sql, Table, Text, Whole } from '#libs/database';
import { field } from '#libs/problems';
import { newId, type Instant } from '#libs/runtime';

/** A guest in the chain's own user store. */
@Table('members')
export class Member {
  @Key() id!: string;
  @Text() username!: string;
  @Text() name!: string | null;
  @Text() email!: string | null;
  /** A plan's slug. */
  @Text() plan!: string;
  @Text() passwordHash!: string;
  /** Counts up with each new password, which voids whatever the old one had earned. */
  @Whole() passwordVersion!: number;
  @Whole() endsAt!: Instant | null;
  @Whole() marketingConsentAt!: Instant | null;
  /** Where the member signed up, or whose staff added them. */
  @Text() homeSiteId!: string | null;
  /** The site of the last login, or else the home site. Its retention period applies. */
  @Text() lastSiteId!: string | null;
  /** The last login, to within an hour. */
  @Whole() lastSeenAt!: Instant | null;
  @Text() importId!: string | null;
  @Whole() createdAt!: Instant;
  @Whole() disabledAt!: Instant | null;
  @Whole() archivedAt!: Instant | null;
}

/** An import writes its members bit by bit, and they all come to exist in the one commit that marks it done. */
export const memberExists = sql`(members.import_id is null
  or members.import_id in (select id from member_imports where status = 'done'))`;

export const memberStatuses = ['active', 'disabled', 'expired', 'archived'] as const;
export type MemberStatus = (typeof memberStatuses)[number];

export function memberStatus({ archivedAt, disabledAt, endsAt }: Member, now: Instant): MemberStatus {
  if (archivedAt !== null) return 'archived';
  if (disabledAt !== null) return 'disabled';
  return endsAt !== null && endsAt <= now ? 'expired' : 'active';
}

/** How passes and the audit log name a member. */
export function memberHolder({ id }: { id: string }): string {
  return `member:${id}`;
}

export function memberIdOf(holder: string): string | undefined {
  return /^member:(.+)$/.exec(holder)?.[1];
}

/** Where mail for the member goes. A user name that is an address serves when there is no other. */
export function addressOf({ email, username }: Member): string | undefined {
  return email ?? field.email.safeParse(username).data;
}

export function draftMember(
  given: Pick<Member, 'username' | 'plan' | 'passwordHash' | 'createdAt'> & Partial<Member>,
): Member {
  return {
    id: newId(),
    name: null,
    email: null,
    passwordVersion: 1,
    endsAt: null,
    marketingConsentAt: null,
    homeSiteId: null,
    lastSiteId: given.homeSiteId ?? null,
    lastSeenAt: null,
    importId: null,
    disabledAt: null,
    archivedAt: null,
    ...given,
  };
}
