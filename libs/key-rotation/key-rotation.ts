import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, identifier, sql } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Conflict, found } from '#libs/problems';
import { Clock, Log, MINUTE, newToken, SECOND, Settings } from '#libs/runtime';
import { adoptSecretKey, draftSecretKey, Handover, Keyring, storedKeys, unwrapKeys, wrapKeys } from '#libs/secrets';
import { KeyHolder, KEYS_LOCK, REPORTS_EVERY_MS } from './key-holder.js';
import { Resealer, type Resealed } from './resealer.js';

const ANSWER_WITHIN_MS = 10 * SECOND;
const TAKEN_OVER_AFTER_MS = 5 * MINUTE;

export interface Nodes {
  answered: number;
  /** Crashed a moment ago, or cut off from the database. Their keys wait there. */
  silent: number;
}

/**
 * Replaces the secret key and the data key while Foyer serves, in three steps: `announce`, `switchOver`, `reseal`.
 * Everything works after each commit. A job repeats the last two, so a crash only delays them.
 */
@Injectable()
export class KeyRotation {
  private readonly finishing: JobQueue<object>;

  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly resealer: Resealer,
    private readonly settings: Settings,
    private readonly audit: Audit,
    private readonly clock: Clock,
    holder: KeyHolder,
    jobs: Jobs,
    log: Log,
  ) {
    this.finishing = jobs.define(
      'keys.finish-rotation',
      async (_, { stopping }) => {
        await holder.look();
        await this.switchOver();
        const { resealed, unreadable } = await this.reseal(stopping);
        log.info('key rotation finished', { resealed, unreadable });
      },
      { concurrency: 1 },
    );
  }

  /** Adds a data key that only the new secret key opens, and hands it to the running nodes. Nobody writes with it yet. */
  async announce(actor: Actor, secretKey: string): Promise<void> {
    const stored = found(await storedKeys(this.db.read), 'data key');
    const [materials, salt] = [[...unwrapKeys(stored, this.settings), newToken()] as const, newToken()];
    const [rows, handover] = [wrapKeys(materials, secretKey, salt), new Handover()];
    if (!this.settings.values.secretKey) draftSecretKey(this.settings, salt, secretKey);

    await this.db.write(async (tx) => {
      await tx.lock(KEYS_LOCK);
      if ((await storedKeys(tx))?.length !== stored.length) throw new Conflict('Another rotation came first.');
      for (const { id, wrapped } of rows) {
        await tx.run(sql`
          insert into data_keys (id, salt, wrapped) values (${id}, ${salt}, ${wrapped})
          on conflict (id) do update set salt = excluded.salt, wrapped = excluded.wrapped`);
      }
      for (const { publicKey } of await tx.all<{ publicKey: string }>(sql`select public_key from key_holders`)) {
        const parcel = handover.pack(materials, publicKey);
        await tx.run(sql`update key_holders set parcel = ${parcel} where public_key = ${publicKey}`);
      }
      await this.finishing.enqueue(tx, {}, { at: this.clock.now() + TAKEN_OVER_AFTER_MS });
      await this.audit.record(tx, actor, { action: 'secret-key.rotated', details: { dataKey: rows.length } });
    });
    adoptSecretKey(this.settings, salt);
    this.keyring.learn(materials);
  }

  /** Once every node can read with the newest key, has them all write with it. */
  async switchOver(): Promise<Nodes> {
    const id = this.keyring.newestKeyId;
    const holding = await this.waitForNodes('holds', id);
    await this.db.write((tx) =>
      tx.run(sql`update data_keys set used_from = ${this.clock.now()} where id = ${id} and used_from is null`),
    );
    this.keyring.follow((await storedKeys(this.db.read)) ?? []);
    return this.waitForNodes('uses', id, holding.silent);
  }

  async reseal(stopping?: AbortSignal): Promise<Resealed> {
    let resealed = 0;
    // A write that was under way at the switch may land behind a pass, so the last pass is one that finds nothing.
    for (;;) {
      const pass = await this.resealer.pass(stopping);
      if (pass.resealed === 0) return { resealed, unreadable: pass.unreadable };
      resealed += pass.resealed;
    }
  }

  private async waitForNodes(column: 'holds' | 'uses', id: number, givenUp = 0): Promise<Nodes> {
    const [since, until] = [this.clock.now() - 2 * REPORTS_EVERY_MS, this.clock.now() + ANSWER_WITHIN_MS];
    for (;;) {
      const nodes = await this.db.read.all<{ keyId: number }>(
        sql`select ${identifier(column)} as key_id from key_holders where seen_at > ${since}`,
      );
      const silent = nodes.filter(({ keyId }) => keyId < id).length;
      if (silent <= givenUp || this.clock.now() >= until) return { answered: nodes.length - silent, silent };
      await sleep(100);
    }
  }
}
