import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Audit, changes, type Facts } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, pageOf, sql, type Page, type PageRequest, type Transaction } from '#libs/database';
import { Conflict, found } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Dispatcher } from './dispatcher.js';
import type { NewWebhook, WebhookChanges } from './webhook-input.js';
import { MAX_WEBHOOKS, SECRET_PURPOSE, Webhook } from './webhook.js';

/** A webhook with its signing secret, which is shown this once. */
export type WebhookWithSecret = Webhook & { secret: string };

const newSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;

/** A receiver's path often holds a token, so the audit log gets only the origin. */
function discreet(facts: Facts): Facts {
  return typeof facts.url === 'string' ? { ...facts, url: `${new URL(facts.url).origin}/…` } : facts;
}

@Injectable()
export class Webhooks {
  constructor(
    private readonly db: Database,
    private readonly dispatcher: Dispatcher,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async list(actor: Actor, page: PageRequest): Promise<Page<Webhook>> {
    actor.requireAt('chain.manage', null);
    const webhooks = await this.db.read.select(
      Webhook,
      sql`select * from webhooks where id > ${page.cursor ?? ''} order by id limit ${page.limit + 1}`,
    );
    return pageOf(webhooks, page, ({ id }) => id);
  }

  async get(actor: Actor, id: string): Promise<Webhook> {
    actor.requireAt('chain.manage', null);
    return found(await this.db.read.findOneBy(Webhook, { id }), 'webhook');
  }

  async create(actor: Actor, input: NewWebhook): Promise<WebhookWithSecret> {
    actor.requireAt('chain.manage', null);
    const [secret, now] = [newSecret(), this.clock.now()];
    const webhook: Webhook = {
      ...input,
      id: newId(),
      sealedSecret: this.keyring.seal(SECRET_PURPOSE, secret),
      sealedOldSecret: null,
      secretMadeAt: now,
      createdAt: now,
      pausedAt: null,
    };
    await this.db.write(async (tx) => {
      await tx.lock('webhooks');
      if ((await tx.all(sql`select id from webhooks`)).length >= MAX_WEBHOOKS) {
        throw new Conflict(`A chain can have ${MAX_WEBHOOKS} webhooks. Delete one first.`);
      }
      await tx.insert(Webhook, webhook);
      const details = { after: discreet(input) };
      await this.audit.record(tx, actor, { action: 'webhook.created', subject: `webhook:${webhook.id}`, details });
    });
    return { ...webhook, secret };
  }

  update(actor: Actor, id: string, { paused, ...input }: WebhookChanges): Promise<Webhook> {
    return this.change(actor, id, async (tx, webhook) => {
      const pausedAt = (paused ?? webhook.pausedAt !== null) ? (webhook.pausedAt ?? this.clock.now()) : null;
      const { before, after } = changes(webhook, { ...input, pausedAt });
      await tx.update(Webhook, { id }, after);
      await this.dispatcher.wake(tx, id);
      const details = { before: discreet(before), after: discreet(after) };
      await this.audit.record(tx, actor, { action: 'webhook.updated', subject: `webhook:${id}`, details });
      return { ...webhook, ...after };
    });
  }

  renewSecret(actor: Actor, id: string): Promise<WebhookWithSecret> {
    const secret = newSecret();
    return this.change(actor, id, async (tx, webhook) => {
      const renewed = {
        sealedSecret: this.keyring.seal(SECRET_PURPOSE, secret),
        sealedOldSecret: webhook.sealedSecret,
        secretMadeAt: this.clock.now(),
      };
      await tx.update(Webhook, { id }, renewed);
      await this.audit.record(tx, actor, { action: 'webhook.secret-renewed', subject: `webhook:${id}` });
      return { ...webhook, ...renewed, secret };
    });
  }

  /** The entry that this writes is delivered like any other event, to this webhook alone. */
  test(actor: Actor, id: string): Promise<void> {
    return this.change(actor, id, (tx) =>
      this.audit.record(tx, actor, { action: 'webhook.tested', subject: `webhook:${id}` }),
    );
  }

  delete(actor: Actor, id: string): Promise<void> {
    return this.change(actor, id, async (tx, { url, events }) => {
      await tx.delete(Webhook, { id });
      const details = { before: discreet({ url, events }) };
      await this.audit.record(tx, actor, { action: 'webhook.deleted', subject: `webhook:${id}`, details });
    });
  }

  private async change<T>(
    actor: Actor,
    id: string,
    work: (tx: Transaction, webhook: Webhook) => Promise<T>,
  ): Promise<T> {
    actor.requireAt('chain.manage', null);
    return this.db.write(async (tx) => {
      await tx.lock('webhooks');
      return work(tx, found(await tx.findOneBy(Webhook, { id }), 'webhook'));
    });
  }
}
