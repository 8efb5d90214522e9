import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Webhook as Signer } from 'standardwebhooks';
import { Agent, request } from 'undici';
import { guardedLookup } from '#libs/addresses';
import type { AuditEntry } from '#libs/audit';
import { Clock, DAY, SECOND, version } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Sites } from '#libs/sites';
import { SECRET_PURPOSE, type Delivery, type Webhook } from './webhook.js';

const ANSWER_MS = 15 * SECOND;
const OLD_SECRET_MS = DAY;

/** Without an error, the receiver has taken it. */
export type Receipt = Pick<Delivery, 'responseStatus' | 'error'>;

function complaintAbout(status: number): string | null {
  if (status >= 200 && status < 300) return null;
  return status >= 300 && status < 400 ? 'Redirects are not followed.' : `The receiver answered ${status}.`;
}

/** Makes one attempt at one delivery, in the Standard Webhooks format. */
@Injectable()
export class Courier implements OnModuleDestroy {
  private readonly dispatcher = new Agent({ connect: { lookup: guardedLookup } });

  constructor(
    private readonly sites: Sites,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async carry(webhook: Webhook, { id }: Delivery, entry: AuditEntry, stopping: AbortSignal): Promise<Receipt> {
    const body = await this.bodyOf(entry);
    const headers = {
      'content-type': 'application/json',
      'user-agent': `Foyer/${version}`,
      ...this.sign(webhook, id, body),
    };
    const deadline = AbortSignal.timeout(ANSWER_MS);
    const cancel = new AbortController();
    // `AbortSignal.any` would leave a reference on the long-lived `stopping` for every attempt.
    const abort = (): void => cancel.abort();
    for (const signal of [deadline, stopping]) signal.addEventListener('abort', abort);
    try {
      const { dispatcher } = this;
      const reply = await request(webhook.url, { method: 'POST', headers, body, dispatcher, signal: cancel.signal });
      await reply.body.dump().catch(() => undefined);
      return { responseStatus: reply.statusCode, error: complaintAbout(reply.statusCode) };
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const cause = deadline.aborted ? `No answer within ${ANSWER_MS / SECOND} seconds.` : message || code;
      return { responseStatus: null, error: (cause ?? 'The receiver cannot be reached.').slice(0, 300) };
    } finally {
      for (const signal of [deadline, stopping]) signal.removeEventListener('abort', abort);
    }
  }

  async onModuleDestroy(): Promise<void> {
    await this.dispatcher.destroy();
  }

  private async bodyOf(entry: AuditEntry): Promise<string> {
    const { id, at, action, siteId, actor, subject, method, reason, mac, details, personal } = entry;
    const site = siteId && (await this.sites.byId(siteId)).slug;
    const facts = Object.entries({ entryId: id, site, actor, subject, method, reason, mac });
    const data = { ...details, ...personal, ...Object.fromEntries(facts.filter(([, value]) => value !== null)) };
    return JSON.stringify({ type: action, timestamp: new Date(at).toISOString(), data });
  }

  private sign(
    { sealedSecret, sealedOldSecret, secretMadeAt }: Webhook,
    id: string,
    body: string,
  ): Record<string, string> {
    const now = this.clock.now();
    const secrets =
      sealedOldSecret && now < secretMadeAt + OLD_SECRET_MS ? [sealedSecret, sealedOldSecret] : [sealedSecret];
    return {
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(now / SECOND)),
      'webhook-signature': secrets
        .map((sealed) => new Signer(this.keyring.unseal(SECRET_PURPOSE, sealed)).sign(id, new Date(now), body))
        .join(' '),
    };
  }
}
