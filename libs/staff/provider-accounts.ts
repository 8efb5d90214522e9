import { Injectable } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { field, Problem } from '#libs/problems';
import { Sites } from '#libs/sites';
import type { Claims } from './identity-provider.js';
import { grantFor, type Provider } from './provider-settings.js';
import { SignIn, type Entry } from './sign-in.js';
import type { Grant } from './staff-input.js';
import { NO_SECOND_STEP, StaffMember } from './staff-member.js';
import { StaffRoll } from './staff-roll.js';
import { StaffSessions } from './staff-sessions.js';

const refusals = {
  'no-group': 'None of your groups has a role in Foyer. Ask an owner.',
  'no-address': 'The identity provider gave no confirmed e-mail address for you.',
  'address-taken': 'Foyer already has an account with your address, and cannot tell that it is yours. Ask an owner.',
  disabled: 'Your account in Foyer is disabled.',
};
type Refusal = keyof typeof refusals;

const provider = Actor.system('single-sign-on');

/** A claim by its own name, which may hold dots, or else by a path such as `realm_access.roles`. */
function groupsIn(claims: Claims, name: string): string[] {
  const step = (within: unknown, key: string): unknown => (within as Claims | null | undefined)?.[key];
  return [claims[name] ?? name.split('.').reduce(step, claims)].flat().filter((group) => typeof group === 'string');
}

/** Keeps a person's account in step with what the identity provider says at each sign-in. */
@Injectable()
export class ProviderAccounts {
  constructor(
    private readonly db: Database,
    private readonly roll: StaffRoll,
    private readonly signIn: SignIn,
    private readonly sessions: StaffSessions,
    private readonly sites: Sites,
  ) {}

  async admit(claims: Claims, { rules, groupsClaim }: Provider, address: string): Promise<Entry> {
    const given = grantFor(rules, groupsIn(claims, groupsClaim));
    const grant = given && { role: given.role, siteIds: await this.sites.scopeOf(given.sites) };
    const outcome = await this.db.write(async (tx) => {
      await this.roll.lock(tx);
      const known = await tx.findOneBy(StaffMember, { providerSubject: `${claims.iss} ${claims.sub}` });
      const person = !grant
        ? 'no-group'
        : known
          ? await this.follow(tx, known, grant)
          : await this.join(tx, claims, grant);
      if (typeof person !== 'string') return this.signIn.enter(tx, person, address, 'single-sign-on');
      if (known) await this.sessions.endAll(tx, known.id);
      await this.signIn.recordFailure(tx, known, person, address);
      return person;
    });
    if (typeof outcome === 'string') throw new Problem(403, 'sign-on-failed', refusals[outcome]);
    return outcome;
  }

  private async follow(tx: Transaction, person: StaffMember, grant: Grant): Promise<StaffMember | Refusal> {
    return person.disabledAt === null ? this.roll.change(tx, provider, 'staff.updated', person, grant) : 'disabled';
  }

  private async join(tx: Transaction, claims: Claims, grant: Grant): Promise<StaffMember | Refusal> {
    const email = field.email.safeParse(claims.email ?? claims.preferred_username).data;
    // Some providers send this as text, and some not at all.
    const verified = String(claims.email_verified);
    if (!email || verified === 'false') return 'no-address';
    const providerSubject = `${claims.iss} ${claims.sub}`;
    const namesake = await tx.findOneBy(StaffMember, { email });
    if (!namesake) {
      const name = field.line(100).safeParse(claims.name).data ?? email;
      return this.roll.add(tx, provider, { ...grant, email, name, providerSubject });
    }

    if (namesake.disabledAt !== null) return 'disabled';
    if (verified !== 'true' || !claims.email || namesake.providerSubject?.startsWith(`${claims.iss} `)) {
      return 'address-taken';
    }
    // Whoever set the old password may not be this person, and must not gain the role that the groups give.
    await this.roll.setCredentials(tx, namesake.id, { providerSubject, passwordHash: null, ...NO_SECOND_STEP });
    await this.roll.record(tx, provider, 'staff.joined-to-provider', namesake);
    return this.follow(tx, namesake, grant);
  }
}
