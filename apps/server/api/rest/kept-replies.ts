import { setTimeout as sleep } from 'node:timers/promises';
import { createParamDecorator, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Conflict, Invalid, Malformed } from '#libs/problems';
import { Clock, DAY, HOUR, SECOND } from '#libs/runtime';
import { Keyring } from '#libs/secrets';

const KEPT_MS = DAY;
/** A request renews its claim while it works, so one that has not done so for this long died with its node. */
const ABANDONED_MS = 15 * SECOND;
const WAITS = 100;

export interface Reply {
  status: number;
  location?: string;
  body: unknown;
}

/** One try of a request. */
export interface Try {
  /** The subject that an earlier try changed before it broke off, as in `voucher-batch:<id>`. */
  changed: string | null;
  /** Leaves that word for a later try, in the transaction of the change. */
  note(tx: Transaction, subject: string): Promise<unknown>;
}

type Act = (attempt: Try) => Promise<Reply>;

export function idempotencyKey({ headers, actor }: FastifyRequest): string | undefined {
  const key = headers['idempotency-key'];
  if (key === undefined) return undefined;
  if (typeof key !== 'string' || !/^.{1,255}$/.test(key))
    throw new Malformed('An Idempotency-Key has 1 to 255 characters.');
  return `${actor?.id}:${key}`;
}

/**
 * The request's Idempotency-Key, scoped to its API key. A crash between a change and the keeping of its reply lets a
 * retry through, so a service that handles money stores this with the change itself.
 */
export const IdempotencyKey = createParamDecorator((_, context) => idempotencyKey(context.switchToHttp().getRequest()));

/** Replies to POSTs that carried an Idempotency-Key, kept encrypted because they may hold codes and keys. */
@Injectable()
export class KeptReplies {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('kept_replies', HOUR, { column: 'created_at', keptMs: KEPT_MS });
  }

  async once(key: string, request: string, act: Act): Promise<Reply> {
    const id = this.keyring.digest('kept-reply', key);
    const requestDigest = this.keyring.digest('kept-reply', request);
    for (let wait = 0; wait < WAITS; wait++) {
      const attempt = await this.claim(id, requestDigest);
      if (attempt) return this.actAndKeep(id, () => act(attempt));
      const kept = await this.db.read.one<{ requestDigest: string; sealedReply: string | null }>(
        sql`select request_digest, sealed_reply from kept_replies where id = ${id}`,
      );
      if (kept && kept.requestDigest !== requestDigest) {
        throw new Invalid({ 'Idempotency-Key': 'This key was already used for a different request.' });
      }
      if (kept?.sealedReply) return JSON.parse(this.keyring.unseal('kept-reply', kept.sealedReply)) as Reply;
      await sleep(100);
    }
    throw new Conflict('A request with this Idempotency-Key is still under way. Try again shortly.');
  }

  private async claim(id: string, requestDigest: string): Promise<Try | undefined> {
    const now = this.clock.now();
    const claimed = await this.db.write((tx) =>
      tx.one<Pick<Try, 'changed'>>(sql`
        insert into kept_replies (id, request_digest, created_at) values (${id}, ${requestDigest}, ${now})
        on conflict (id) do update set created_at = ${now}
        where kept_replies.sealed_reply is null and kept_replies.request_digest = ${requestDigest}
          and kept_replies.created_at <= ${now - ABANDONED_MS}
        returning changed`),
    );
    if (!claimed) return undefined;
    return {
      changed: claimed.changed,
      note: (tx, subject) =>
        tx.run(sql`update kept_replies set changed = coalesce(changed, ${subject}) where id = ${id}`),
    };
  }

  private async actAndKeep(id: string, act: () => Promise<Reply>): Promise<Reply> {
    const reply = await this.whileRenewing(id, act).catch(async (error: unknown) => {
      await this.release(id);
      throw error;
    });
    const sealed = this.keyring.seal('kept-reply', JSON.stringify(reply));
    await this.db.write((tx) => tx.run(sql`update kept_replies set sealed_reply = ${sealed} where id = ${id}`));
    return reply;
  }

  /** A key that has changed nothing is free again. Any other is left as a crash would leave it. */
  private release(id: string): Promise<void> {
    return this.db.write(async (tx) => {
      await tx.run(sql`delete from kept_replies where id = ${id} and changed is null`);
      await tx.run(sql`update kept_replies set created_at = ${this.clock.now() - ABANDONED_MS} where id = ${id}`);
    });
  }

  private async whileRenewing(id: string, act: () => Promise<Reply>): Promise<Reply> {
    const renewals = setInterval(() => {
      this.db
        .write((tx) => tx.run(sql`update kept_replies set created_at = ${this.clock.now()} where id = ${id}`))
        .catch(() => undefined);
    }, ABANDONED_MS / 3);
    try {
      return await act();
    } finally {
      clearInterval(renewals);
    }
  }
}
