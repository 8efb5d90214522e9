import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Preferences } from '#libs/preferences';
import { found, Invalid, Problem } from '#libs/problems';
import { Clock, HOUR, Log, MINUTE, Settings, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Sites } from '#libs/sites';
import { IdentityProvider, type Challenge } from './identity-provider.js';
import { ProviderAccounts } from './provider-accounts.js';
import { providerSection, type Provider, type ProviderInput } from './provider-settings.js';
import type { Entry } from './sign-in.js';

export const SIGN_ON_MS = 15 * MINUTE;

export type ProviderView = Omit<Provider, 'clientSecret'>;

const failed = (detail: string, status = 403): Problem => new Problem(status, 'sign-on-failed', detail);

/** The deepest cause says most, such as a refused connection or the provider's own error code. */
function causeOf(error: unknown): string {
  const { cause, message, error: code } = error as Error & { error?: unknown };
  return typeof code === 'string' ? code.slice(0, 80) : cause instanceof Error ? causeOf(cause) : message;
}

@Injectable()
export class SingleSignOn {
  private discovered?: { settings: string; until: Instant; provider: Promise<IdentityProvider> };

  constructor(
    private readonly preferences: Preferences,
    private readonly accounts: ProviderAccounts,
    private readonly sites: Sites,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  get redirectUri(): string {
    return `${this.settings.publicUrl}/admin/login/sso/return`;
  }

  async isOn(): Promise<boolean> {
    return (await this.stored()) !== undefined;
  }

  async view(actor: Actor): Promise<ProviderView | null> {
    actor.require('chain.manage');
    return (await this.preferences.get(providerSection, null)).provider;
  }

  /** Saves only a provider that answers. A stored secret never goes to another issuer. */
  async connect(actor: Actor, { clientSecret: given, ...provider }: ProviderInput): Promise<ProviderView> {
    actor.require('chain.manage');
    const old = await this.stored();
    const clientSecret = given ?? (old?.issuer === provider.issuer ? old.clientSecret : undefined);
    if (!clientSecret) throw new Invalid({ clientSecret: 'This is required for a new issuer.' });
    for (const [index, { sites }] of provider.rules.entries()) await this.sites.scopeOf(sites, `rules.${index}.sites`);
    await IdentityProvider.discover({ ...provider, clientSecret }).catch((error: unknown) => {
      throw new Invalid({ issuer: `Foyer found no OpenID provider here: ${causeOf(error)}.` });
    });
    await this.preferences.change(actor, providerSection, null, { provider, clientSecret });
    return provider;
  }

  async disconnect(actor: Actor): Promise<void> {
    await this.preferences.change(actor, providerSection, null, { provider: null, clientSecret: '' });
  }

  /** Where to send the browser, and a ticket for it to keep meanwhile, so that any node can finish. */
  async begin(next: string): Promise<{ url: string; ticket: string }> {
    const provider = await this.provider(found(await this.stored(), 'identity provider'));
    const { url, challenge } = await provider.challenge(this.redirectUri);
    return { url, ticket: this.keyring.sign('sign-on', { ...challenge, next }, this.clock.now() + SIGN_ON_MS) };
  }

  async finish(ticket: string | undefined, query: string, address: string): Promise<Entry & { next: string }> {
    const settings = found(await this.stored(), 'identity provider');
    const begun = this.keyring.verify<Challenge & { next: string }>('sign-on', ticket);
    if (!begun) throw failed('This sign-in took too long, or began in another browser. Start again.');
    const provider = await this.provider(settings);
    const claims = await provider.claims(new URL(`${this.redirectUri}?${query}`), begun).catch((error: unknown) => {
      this.log.warn('single sign-on failed', { cause: causeOf(error) });
      throw failed('The identity provider did not confirm who you are. Start again.');
    });
    return { ...(await this.accounts.admit(claims, settings, address)), next: begun.next };
  }

  private async stored(): Promise<Provider | undefined> {
    const { provider, clientSecret } = await this.preferences.get(providerSection, null);
    return provider ? { ...provider, clientSecret } : undefined;
  }

  private async provider(provider: Provider): Promise<IdentityProvider> {
    const settings = JSON.stringify({ ...provider, rules: undefined });
    if (this.discovered?.settings !== settings || this.discovered.until < this.clock.now()) {
      this.discovered = { settings, until: this.clock.now() + HOUR, provider: IdentityProvider.discover(provider) };
    }
    return this.discovered.provider.catch((error: unknown) => {
      this.discovered = undefined;
      this.log.warn('cannot reach the identity provider', { cause: causeOf(error) });
      throw failed('The identity provider does not answer. Try again shortly, or use a password.', 424);
    });
  }
}
