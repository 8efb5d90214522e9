import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Database, sql } from '#libs/database';
import { Passwords } from '#libs/passwords';
import { Plans } from '#libs/plans';
import { Forbidden, found } from '#libs/problems';
import { Clock, DAY, type Instant } from '#libs/runtime';
import { draftMember, memberHolder, type Member } from './member.js';
import { MemberEdits, type Edit } from './member-edits.js';
import type { MemberChanges, NewMember } from './member-input.js';
import { MemberStore } from './member-store.js';

/** Whether the member is one of the actor's own: of the chain if the actor holds it all, or else of one of their sites. */
export function holdsMember(actor: Actor, { homeSiteId, lastSiteId }: Member): boolean {
  return actor.holdsAny([homeSiteId, lastSiteId].filter((id) => id !== null));
}

/** What staff do with members. Any hotel may look one up; changes are for the member's own sites. */
@Injectable()
export class Members {
  constructor(
    private readonly db: Database,
    private readonly store: MemberStore,
    private readonly edits: MemberEdits,
    private readonly plans: Plans,
    private readonly passwords: Passwords,
    private readonly clock: Clock,
  ) {}

  /** By id, user name or e-mail address. */
  async get(actor: Actor, key: string): Promise<Member> {
    actor.require('members.view');
    return found((await this.store.find(key)) ?? (await this.store.named(key)), 'member');
  }

  async create(actor: Actor, { password, ...input }: NewMember): Promise<Member> {
    actor.require('members.manage');
    const member = draftMember({
      ...input,
      plan: (await this.plans.named(input.plan)).slug,
      passwordHash: await this.passwords.hash(password),
      homeSiteId: actor.siteIds?.[0] ?? null,
      createdAt: this.clock.now(),
    });
    await this.db.write((tx) => this.edits.add(tx, actor, member, 'member.created'));
    return member;
  }

  async update(actor: Actor, key: string, input: MemberChanges): Promise<Member> {
    const { password, plan, disabled, marketingConsent, ...fields } = input;
    const member = await this.own(actor, key);
    return this.edit(actor, member, 'member.updated', {
      ...fields,
      // A member may stay on a plan that has been archived since.
      plan: plan === undefined || plan === member.plan ? undefined : await this.plans.named(plan),
      passwordHash: password && (await this.passwords.hash(password)),
      disabledAt: disabled === undefined ? undefined : this.since(disabled, member.disabledAt),
      marketingConsentAt: marketingConsent === false ? null : undefined,
    });
  }

  async setDisabled(actor: Actor, key: string, disabled: boolean): Promise<Member> {
    const member = await this.own(actor, key);
    const action = disabled ? 'member.disabled' : 'member.enabled';
    return this.edit(actor, member, action, { disabledAt: this.since(disabled, member.disabledAt) });
  }

  async setArchived(actor: Actor, key: string, archived: boolean): Promise<Member> {
    const member = await this.own(actor, key);
    const action = archived ? 'member.archived' : 'member.restored';
    return this.edit(actor, member, action, { archivedAt: this.since(archived, member.archivedAt) });
  }

  async resetPassword(actor: Actor, key: string, password: string): Promise<Member> {
    actor.require('guests.help');
    const member = await this.get(actor, key);
    if (!holdsMember(actor, member) && !(await this.hasJustTried(actor, member))) {
      throw new Forbidden(
        'This member belongs to no site that you hold. Ask them to try their login on your Wi-Fi first.',
      );
    }
    return this.edit(actor, member, 'member.password-reset', { passwordHash: await this.passwords.hash(password) });
  }

  private async own(actor: Actor, key: string): Promise<Member> {
    actor.require('members.manage');
    const member = await this.get(actor, key);
    if (!holdsMember(actor, member)) throw new Forbidden('This member belongs to no site that you hold.');
    return member;
  }

  /** A member who has forgotten the password cannot log in at a new hotel, but the failed try shows that they are there. */
  private async hasJustTried(actor: Actor, member: Member): Promise<boolean> {
    const tried = await this.db.read.one(sql`
      select 1 from audit_entries
      where subject = ${memberHolder(member)} and at > ${this.clock.now() - DAY} and action in ('login.failed', 'login.succeeded')
        and ${actor.scope('guests.help', 'site_id')} limit 1`);
    return tried !== undefined;
  }

  private since(isSo: boolean, alreadySince: Instant | null): Instant | null {
    return isSo ? (alreadySince ?? this.clock.now()) : null;
  }

  private edit(actor: Actor, { id }: Member, action: string, edit: Edit): Promise<Member> {
    return this.db.write(async (tx) =>
      this.edits.apply(tx, actor, found(await this.store.lock(tx, id), 'member'), edit, { action }),
    );
  }
}
