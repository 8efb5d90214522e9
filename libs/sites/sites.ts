import { Injectable } from '@nestjs/common';
import type { Actor, Permission, SiteScope } from '#libs/authority';
import { Caches, Database, pageOf, sql, type Cache, type Page, type PageRequest } from '#libs/database';
import { found, Invalid } from '#libs/problems';
import { Keyring } from '#libs/secrets';
import { Site, type GatewaySecrets } from './site.js';

/** Finds sites. They are cached and shared, so never change one in place. */
@Injectable()
export class Sites {
  private readonly one: Cache<Site>;
  private readonly every: Cache<Site[]>;

  constructor(
    db: Database,
    caches: Caches,
    private readonly keyring: Keyring,
  ) {
    this.one = caches.define(
      'sites',
      async (key) => (await db.read.select(Site, sql`select * from sites where slug = ${key} or id = ${key}`))[0],
    );
    this.every = caches.define('sites', () => db.read.select(Site, sql`select * from sites order by slug`));
  }

  /** By slug or id, archived or not. */
  find(key: string): Promise<Site | undefined> {
    return this.one.get(key.toLowerCase());
  }

  /** For an id that another record holds. Sites are never deleted. */
  async byId(id: string): Promise<Site> {
    return found(await this.one.get(id), 'site');
  }

  /** Every site that is not archived, by slug. */
  async open(): Promise<Site[]> {
    return (await this.all()).filter(({ archivedAt }) => archivedAt === null);
  }

  async heldBy(actor: Actor): Promise<Site[]> {
    return (await this.open()).filter(({ id }) => actor.holdsAll([id]));
  }

  /** The site that a path names, at which the actor must hold the permission. */
  async get(actor: Actor, slug: string, permission: Permission = 'sites.view'): Promise<Site> {
    const site = found(await this.find(slug), 'site');
    actor.requireAt(permission, site.id);
    return site;
  }

  /** The site that a field of some input names. */
  async named(slug: string, fieldName = 'site'): Promise<Site> {
    const site = await this.find(slug);
    if (!site) throw new Invalid({ [fieldName]: `There is no site ${slug}.` });
    return site;
  }

  /** Slugs as a scope. None given means the whole chain. */
  async scopeOf(slugs: readonly string[] | null | undefined, fieldName = 'sites'): Promise<SiteScope> {
    if (!slugs) return null;
    return [...new Set(await Promise.all(slugs.map(async (slug) => (await this.named(slug, fieldName)).id)))];
  }

  async slugsOf(scope: SiteScope): Promise<string[] | null> {
    return scope && Promise.all(scope.map(async (id) => (await this.byId(id)).slug));
  }

  async list(actor: Actor, filter: { search?: string; archived?: boolean }, page: PageRequest): Promise<Page<Site>> {
    actor.require('sites.view');
    const search = filter.search?.toLowerCase() ?? '';
    const sites = (await this.all()).filter(
      ({ id, slug, name, archivedAt }) =>
        slug > (page.cursor ?? '') &&
        (archivedAt !== null) === (filter.archived ?? false) &&
        actor.holdsAll([id]) &&
        `${slug} ${name}`.toLowerCase().includes(search),
    );
    return pageOf(sites, page, ({ slug }) => slug);
  }

  secretsOf(site: Site): GatewaySecrets {
    return JSON.parse(this.keyring.unseal('gateway', site.sealedSecrets)) as GatewaySecrets;
  }

  sealSecrets({ apiPassword, secret }: GatewaySecrets): string {
    return this.keyring.seal('gateway', JSON.stringify({ apiPassword, secret }));
  }

  /** Every site, archived or not, by slug. */
  async all(): Promise<Site[]> {
    return (await this.every.get('all')) ?? [];
  }
}
