import { identifier, sql, type Sql } from '#libs/database';
import { Forbidden } from '#libs/problems';
import { permissions, roleMay, type Permission, type Role } from './permissions.js';

/** The ids of some sites, or `null` for the whole chain, sites yet to come included. */
export type SiteScope = readonly string[] | null;

/** The site under which the audit log files a change to something with this scope. */
export function soleSiteOf({ siteIds }: { siteIds: SiteScope }): string | undefined {
  return siteIds?.length === 1 ? siteIds[0] : undefined;
}

export class SiteNotHeld extends Forbidden {
  constructor() {
    super('This belongs to a site that you do not hold.');
  }
}

export interface Identity {
  kind: 'staff' | 'key' | 'system';
  id: string;
  /** A person's e-mail address, or the name of a key or of a part of Foyer. */
  name: string;
  role: Role;
  siteIds: SiteScope;
  /** The IP address that the request came from. */
  address?: string;
}

/** Who is acting. Every service method that staff can reach takes one first, and enforces its role and sites. */
export class Actor {
  readonly kind: Identity['kind'];
  readonly id: string;
  readonly name: string;
  readonly role: Role;
  readonly siteIds: SiteScope;
  readonly address?: string;

  constructor({ kind, id, name, role, siteIds, address }: Identity) {
    this.kind = kind;
    this.id = id;
    this.name = name;
    this.role = role;
    this.siteIds = role === 'owner' ? null : siteIds;
    this.address = address;
  }

  /** A part of Foyer itself, such as a job or the command line. */
  static system(name: string): Actor {
    return new Actor({ kind: 'system', id: name, name, role: 'owner', siteIds: null });
  }

  /** How the audit log names this actor. */
  get label(): string {
    return this.kind === 'staff' ? this.name : `${this.kind}:${this.name}`;
  }

  may(permission: Permission): boolean {
    return roleMay(this.role, permission);
  }

  holdsAll(siteIds: SiteScope): boolean {
    const own = this.siteIds;
    return own === null || (siteIds !== null && siteIds.every((id) => own.includes(id)));
  }

  holdsAny(siteIds: SiteScope): boolean {
    const own = this.siteIds;
    return own === null || siteIds === null || siteIds.some((id) => own.includes(id));
  }

  /** Requires the permission alone. Where the thing acted on belongs to sites, use `requireAt`. */
  require(permission: Permission): void {
    if (!this.may(permission)) throw new Forbidden(`The ${this.role} role lacks the permission ${permission}.`);
  }

  /** Requires the permission at one site, at each of several, or (with `null`) across the chain. */
  requireAt(permission: Permission, sites: string | SiteScope): void {
    this.require(permission);
    if (this.holdsAll(typeof sites === 'string' ? [sites] : sites)) return;
    throw sites === null ? new Forbidden('This affects every site, and you hold only some.') : new SiteNotHeld();
  }

  /** Requires the permission, and gives the condition that keeps a query to the actor's sites. */
  scope(permission: Permission, siteColumn: string): Sql {
    this.require(permission);
    return this.siteIds === null ? sql`1 = 1` : sql`${identifier(siteColumn)} in (${this.siteIds})`;
  }

  /** Nobody grants a permission or a site that they do not hold themselves. */
  mayGrant(role: Role, siteIds: SiteScope): boolean {
    const beyond = (Object.keys(permissions) as Permission[]).some((each) => roleMay(role, each) && !this.may(each));
    return !beyond && this.holdsAll(role === 'owner' ? null : siteIds);
  }

  requireToGrant(role: Role, siteIds: SiteScope): void {
    if (!this.mayGrant(role, siteIds)) {
      throw new Forbidden('You cannot grant or change a role or a site that you do not hold yourself.');
    }
  }
}
