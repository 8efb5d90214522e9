import { Actor, type Role, type SiteScope } from '#libs/authority';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Instant } from '#libs/runtime';

/** A person who uses the admin pages. Never deleted, since sales and the audit log name them. */
@Table('staff')
export class StaffMember {
  @Key() id!: string;
  @Text() email!: string;
  @Text() name!: string;
  @Text() role!: Role;
  @Json() siteIds!: SiteScope;
  /** Null until an invitation is taken up, and for those who use single sign-on. */
  @Text() passwordHash!: string | null;
  @Text() sealedTotp!: string | null;
  /** The 30-second step of the last code accepted, so that no code works twice. */
  @Whole() totpStep!: number;
  @Json() recoveryDigests!: string[];
  /** The identity provider's issuer and its name for this person. */
  @Text() providerSubject!: string | null;
  @Whole() createdAt!: Instant;
  @Whole() signedInAt!: Instant | null;
  @Whole() disabledAt!: Instant | null;
}

export const NO_SECOND_STEP = { sealedTotp: null, totpStep: 0, recoveryDigests: [] };

export function newStaffMember(
  given: Pick<StaffMember, 'id' | 'email' | 'name' | 'role' | 'siteIds' | 'createdAt'> & Partial<StaffMember>,
): StaffMember {
  return {
    passwordHash: null,
    ...NO_SECOND_STEP,
    providerSubject: null,
    signedInAt: null,
    disabledAt: null,
    ...given,
    siteIds: given.role === 'owner' ? null : given.siteIds,
  };
}

export function actorOf({ id, email, role, siteIds }: StaffMember, address?: string): Actor {
  return new Actor({ kind: 'staff', id, name: email, role, siteIds, address });
}

export function canSignIn({ disabledAt, passwordHash, providerSubject }: StaffMember): boolean {
  return disabledAt === null && (passwordHash !== null || providerSubject !== null);
}
