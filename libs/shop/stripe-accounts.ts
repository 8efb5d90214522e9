import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import type { Actor } from '#libs/authority';
import { Preferences } from '#libs/preferences';
import { Malformed, NotFound, Problem, Unavailable } from '#libs/problems';
import { Clock, SECOND, Settings } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { storedKeys, type StripeKeys } from './shop-settings.js';

const DEADLINE_MS = 8 * SECOND;
const MAX_CALLS_AT_ONCE = 64;

/** Stripe understood the call and did nothing. Any other failure leaves the outcome unknown. */
export class StripeRefused extends Problem {
  constructor(
    readonly stripeCode: string | undefined,
    reason: string,
  ) {
    super(502, 'stripe-refused', `Stripe refused: ${reason}`);
  }
}

export interface KeysSummary {
  /** `null` without keys. */
  mode: 'test' | 'live' | null;
  webhookUrl: string;
}

/** The Stripe accounts of the chain and its sites. `keysOf` is a site's id, or `null` for the chain. */
@Injectable()
export class StripeAccounts {
  private calls = 0;

  constructor(
    private readonly preferences: Preferences,
    private readonly sites: Sites,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** A site's own keys come before the chain's. Undefined when there are neither. */
  async inUseAt(site: Site): Promise<{ keysOf: string | null } | undefined> {
    for (const keysOf of [site.id, null]) if (await this.keys(keysOf)) return { keysOf };
    return undefined;
  }

  /** The `keysOf` of each account. */
  async withKeys(): Promise<(string | null)[]> {
    const accounts: (string | null)[] = [];
    for (const keysOf of [null, ...(await this.sites.open()).map(({ id }) => id)]) {
      if (await this.keys(keysOf)) accounts.push(keysOf);
    }
    return accounts;
  }

  async summary(actor: Actor, site: Site | null): Promise<KeysSummary> {
    actor.require('chain.manage');
    const keys = await this.keys(site?.id ?? null);
    return {
      mode: keys && (/^.k_live_/.test(keys.secretKey) ? 'live' : 'test'),
      webhookUrl: `${this.settings.publicUrl}/hooks/stripe${site ? `/${site.slug}` : ''}`,
    };
  }

  async setKeys(actor: Actor, site: Site | null, keys: StripeKeys | null): Promise<KeysSummary> {
    await this.preferences.change(actor, storedKeys, site?.id ?? null, { keys });
    return this.summary(actor, site);
  }

  /** Throws `StripeRefused`, or `Unavailable` when nobody knows what Stripe did. */
  async call<T>(keysOf: string | null, work: (stripe: Stripe) => Promise<T>): Promise<T> {
    const keys = await this.keys(keysOf);
    if (!keys) throw new StripeRefused(undefined, 'the keys that this order used have been removed.');
    const { default: Sdk } = await import('stripe');
    if (this.calls >= MAX_CALLS_AT_ONCE) throw new Unavailable('Stripe is slow to answer.');
    this.calls++;
    try {
      return await work(
        new Sdk(keys.secretKey, { ...this.address(), timeout: DEADLINE_MS, maxNetworkRetries: 1, telemetry: false }),
      );
    } catch (error) {
      if (!(error instanceof Sdk.errors.StripeError)) throw error;
      // Stripe's own words about a key quote a part of it.
      if (error.statusCode === 401) throw new StripeRefused(error.code, 'the secret key is wrong or was revoked.');
      if (error.statusCode === 403) throw new StripeRefused(error.code, 'the key lacks a permission.');
      if ([400, 402, 404].includes(error.statusCode ?? 0)) throw new StripeRefused(error.code, error.message);
      throw new Unavailable('Stripe did not answer.', { cause: error });
    } finally {
      this.calls--;
    }
  }

  async verifiedEvent(keysOf: string | null, body: Buffer, signature: string): Promise<Stripe.Event> {
    const keys = await this.keys(keysOf);
    if (!keys) throw new NotFound('webhook');
    const { webhooks } = (await import('stripe')).default;
    try {
      return webhooks.constructEvent(
        body,
        signature,
        keys.webhookSecret,
        webhooks.DEFAULT_TOLERANCE,
        undefined,
        this.clock.now(),
      );
    } catch {
      throw new Malformed('The Stripe-Signature is missing, stale or made with another secret.');
    }
  }

  private async keys(keysOf: string | null): Promise<StripeKeys | null> {
    return (await this.preferences.get(storedKeys, keysOf)).keys;
  }

  private address(): Pick<Stripe.StripeConfig, 'protocol' | 'host' | 'port'> {
    const { protocol, hostname, port } = new URL(this.settings.values.stripeApiUrl);
    const isPlain = protocol === 'http:';
    return { protocol: isPlain ? 'http' : 'https', host: hostname, port: port || (isPlain ? 80 : 443) };
  }
}
