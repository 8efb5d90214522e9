import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor, type Role, type SiteScope } from '#libs/authority';
import { Caches, Database, pageOf, sql, type Cache, type Page, type PageRequest } from '#libs/database';
import { found } from '#libs/problems';
import { Clock, newId, newToken } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { ApiKey } from './api-key.js';

export interface NewApiKey {
  name: string;
  role: Role;
  siteIds: SiteScope;
}

@Injectable()
export class ApiKeys {
  private readonly byDigest: Cache<ApiKey>;

  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {
    this.byDigest = caches.define('api-keys', (digest) => db.read.findOneBy(ApiKey, { digest }));
  }

  /** The only time that the key itself is known. */
  async create(actor: Actor, { name, role, siteIds }: NewApiKey): Promise<ApiKey & { key: string }> {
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
    return { ...record, key };
  }

  /** The keys whose sites the actor holds. */
  async list(actor: Actor, page: PageRequest): Promise<Page<ApiKey>> {
    actor.require('keys.manage');
    const keys = await this.db.read.select(
      ApiKey,
      sql`select * from api_keys where id > ${page.cursor ?? ''} order by id`,
    );
    return pageOf(
      keys.filter(({ siteIds }) => actor.holdsAll(siteIds)),
      page,
      ({ id }) => id,
    );
  }

  async revoke(actor: Actor, id: string): Promise<ApiKey> {
    actor.require('keys.manage');
    return this.db.write(async (tx) => {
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
  }

  async authenticate(key: string, address: string): Promise<Actor | undefined> {
    const record = await this.byDigest.get(this.keyring.digest('api-key', key));
    return record?.revokedAt === null ? new Actor({ ...record, kind: 'key', address }) : undefined;
  }
}
