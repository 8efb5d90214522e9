import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor, type Role, type SiteScope } from '#libs/authority';
import { Caches, Database, mapPage, pageOf, sql, type Cache, type Page, type PageRequest } from '#libs/database';
import { found } from '#libs/problems';
import { Clock, newId, newToken } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Sites } from '#libs/sites';
import { ApiKey } from './api-key.js';

export interface NewApiKey {
  name: string;
  role: Role;
  siteIds: SiteScope;
}

/** A key as staff see it, with its sites as slugs. */
export type ListedKey = Omit<ApiKey, 'digest' | 'siteIds'> & { sites: string[] | null };

@Injectable()
export class ApiKeys {
  private readonly byDigest: Cache<ApiKey>;

  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly sites: Sites,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {
    this.byDigest = caches.define('api-keys', (digest) => db.read.findOneBy(ApiKey, { digest }));
  }

  /** The only time that the key itself is known. */
  async create(actor: Actor, { name, role, siteIds }: NewApiKey): Promise<ListedKey & { key: string }> {
    actor.require('keys.manage');
    actor.requireToGrant(role, siteIds);
    const key = `foyer_${newToken()}`;
    const record: ApiKey = {
      id: newId(),
      name,
      digest: this.keyring.digest('api-key', key),
      hint: key.slice(-4),
      role,
      siteIds: role === 'owner' ? null : siteIds,
      createdBy: actor.label,
      createdAt: this.clock.now(),
      revokedAt: null,
    };
    await this.db.write(async (tx) => {
      await tx.insert(ApiKey, record);
      await this.audit.record(tx, actor, {
        action: 'api-key.created',
        subject: `api-key:${record.id}`,
        details: { name, role, siteIds },
      });
    });
    return { ...(await this.listed(record)), key };
  }

  /** The keys that the actor could have made. */
  async list(actor: Actor, page: PageRequest): Promise<Page<ListedKey>> {
    actor.require('keys.manage');
    const keys = await this.db.read.select(
      ApiKey,
      sql`select * from api_keys where id > ${page.cursor ?? ''} order by id`,
    );
    return mapPage(
      pageOf(
        keys.filter(({ role, siteIds }) => actor.mayGrant(role, siteIds)),
        page,
        ({ id }) => id,
      ),
      (key) => this.listed(key),
    );
  }

  async revoke(actor: Actor, id: string): Promise<ListedKey> {
    actor.require('keys.manage');
    const revoked = await this.db.write(async (tx) => {
      const key = found(await tx.findOneBy(ApiKey, { id }), 'API key');
      actor.requireToGrant(key.role, key.siteIds);
      if (key.revokedAt !== null) return key;
      const revokedAt = this.clock.now();
      await tx.update(ApiKey, { id }, { revokedAt });
      await this.audit.record(tx, actor, {
        action: 'api-key.revoked',
        subject: `api-key:${id}`,
        details: { name: key.name },
      });
      await this.caches.changed(tx, 'api-keys');
      return { ...key, revokedAt };
    });
    return this.listed(revoked);
  }

  async authenticate(key: string, address: string): Promise<Actor | undefined> {
    const record = await this.byDigest.get(this.keyring.digest('api-key', key));
    return record?.revokedAt === null ? new Actor({ ...record, kind: 'key', address }) : undefined;
  }

  private async listed({ digest, siteIds, ...key }: ApiKey): Promise<ListedKey> {
    return { ...key, sites: await this.sites.slugsOf(siteIds) };
  }
}
