import { Injectable } from '@nestjs/common';
import { Audit, changes, type GuestActor, type Happening } from '#libs/audit';
import type { Actor } from '#libs/authority';
import type { Transaction } from '#libs/database';
import type { Plan } from '#libs/plans';
import { memberHolder, type Member } from './member.js';
import { MemberPasses } from './member-passes.js';
import { MemberStore } from './member-store.js';

type Who = Actor | GuestActor;
export type Edit = Partial<
  Pick<
    Member,
    'username' | 'name' | 'email' | 'endsAt' | 'passwordHash' | 'marketingConsentAt' | 'disabledAt' | 'archivedAt'
  >
> & { plan?: Plan };

const personalPart = ({ username, name, email }: Member): object => ({ username, name, email });
const plainPart = ({ plan, endsAt, disabledAt, archivedAt, marketingConsentAt }: Member): object => ({
  plan,
  endsAt,
  disabledAt,
  archivedAt,
  marketingConsentAt,
});

/** The one way to add or change a member, for staff and for members themselves: stored, audited and enforced at once. */
@Injectable()
export class MemberEdits {
  constructor(
    private readonly store: MemberStore,
    private readonly passes: MemberPasses,
    private readonly audit: Audit,
  ) {}

  async add(tx: Transaction, who: Who, member: Member, action: string): Promise<void> {
    await this.store.add(tx, [member]);
    await this.audit.record(tx, who, {
      action,
      siteId: member.homeSiteId,
      subject: memberHolder(member),
      details: { after: plainPart(member) },
      personal: { after: personalPart(member) },
    });
  }

  /** For a member that was read with `MemberStore.lock`. */
  async apply(tx: Transaction, who: Who, before: Member, { plan, ...edit }: Edit, what: Happening): Promise<Member> {
    const passwordVersion = before.passwordVersion + (edit.passwordHash ? 1 : 0);
    const differing = changes(before, { ...edit, plan: plan?.slug, passwordVersion }).after;
    if (Object.keys(differing).length === 0) return before;

    const after = await this.store.change(tx, before, differing);
    await this.passes.follow(tx, who, before, after, after.plan === before.plan ? undefined : plan);
    await this.audit.record(tx, who, {
      siteId: after.lastSiteId,
      subject: memberHolder(after),
      ...what,
      details: {
        ...changes(plainPart(before), plainPart(after)),
        ...(edit.passwordHash && { passwordChanged: true }),
        ...what.details,
      },
      personal: { label: after.username, ...changes(personalPart(before), personalPart(after)) },
    });
    return after;
  }
}
