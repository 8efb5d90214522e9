import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { Audit, changes } from '#libs/audit';
import type { Actor, Permission } from '#libs/authority';
import { Caches, Database, sql, type Cache, type Reader } from '#libs/database';
import { parse } from '#libs/problems';
import { Keyring } from '#libs/secrets';

/** A group of settings that one subject keeps for each site, or for the chain. */
export interface Section<Value extends object> {
  name: string;
  /** Every field has a default, so that what an older version stored still parses. Parsing twice must change nothing. */
  schema: z.ZodType<Value>;
  changedBy: Permission;
  /** Fields that the audit log must not show. */
  secrets?: readonly (keyof Value)[];
}

const CHAIN = 'chain';

/** Staff's settings, stored encrypted and cached. A `siteId` of `null` means the chain's own. */
@Injectable()
export class Preferences {
  private readonly cached = new Map<object, Cache<object>>();

  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
  ) {}

  async get<Value extends object>(section: Section<Value>, siteId: string | null): Promise<Value> {
    let cache = this.cached.get(section);
    if (!cache) {
      cache = this.caches.define('preferences', (scope) => this.load(this.db.read, section, scope));
      this.cached.set(section, cache);
    }
    return (await cache.get(siteId ?? CHAIN)) as Value;
  }

  /** For use inside a transaction, where a cache miss would wait for a second connection. */
  read<Value extends object>(reader: Reader, section: Section<Value>, siteId: string | null): Promise<Value> {
    return this.load(reader, section, siteId ?? CHAIN);
  }

  /** Changes the given fields and keeps the rest. */
  async change<Value extends object>(
    actor: Actor,
    section: Section<Value>,
    siteId: string | null,
    fields: object,
  ): Promise<Value> {
    actor.requireAt(section.changedBy, siteId);
    const scope = siteId ?? CHAIN;
    return this.db.write(async (tx) => {
      await tx.lock(`preferences:${section.name}:${scope}`);
      const old = await this.load(tx, section, scope);
      const value = parse(section.schema, { ...old, ...fields });
      await tx.run(sql`
        insert into preferences (section, scope, sealed_value)
        values (${section.name}, ${scope}, ${this.keyring.seal('preferences', JSON.stringify(value))})
        on conflict (section, scope) do update set sealed_value = excluded.sealed_value`);
      const details = changes(old, value);
      for (const secret of section.secrets ?? []) {
        if (secret in details.after) details.before[secret as string] = details.after[secret as string] = '(secret)';
      }
      await this.audit.record(tx, actor, {
        action: 'settings.updated',
        siteId,
        subject: `settings:${section.name}`,
        details,
      });
      await this.caches.changed(tx, 'preferences');
      return value;
    });
  }

  private async load<Value extends object>(reader: Reader, section: Section<Value>, scope: string): Promise<Value> {
    const row = await reader.one<{ sealedValue: string }>(
      sql`select sealed_value from preferences where section = ${section.name} and scope = ${scope}`,
    );
    return section.schema.parse(row ? JSON.parse(this.keyring.unseal('preferences', row.sealedValue)) : {});
  }
}
