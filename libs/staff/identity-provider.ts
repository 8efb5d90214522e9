import type * as OpenId from 'openid-client';
import { Agent, fetch, type RequestInit } from 'undici';
import { FORBIDDEN_HOST, guardedLookup, isForbiddenHost } from '#libs/addresses';
import { newToken } from '#libs/runtime';
import { isLoopback, type Provider } from './provider-settings.js';

const TIMEOUT_SECONDS = 10;
const dispatcher = new Agent({ connect: { lookup: guardedLookup }, maxResponseSize: 2 ** 20 });

/** The provider names its own endpoints, so each is held to the address rules as it is called. */
const guardedFetch: OpenId.CustomFetch = async (url, options) => {
  if (isForbiddenHost(new URL(url).hostname)) throw new Error(FORBIDDEN_HOST);
  return fetch(url, { ...(options as RequestInit), dispatcher });
};

/** What a browser must bring back from the provider. */
export interface Challenge {
  state: string;
  nonce: string;
  verifier: string;
}

export type Claims = Record<string, unknown> & { iss: string; sub: string };

/** OpenID Connect's code flow with PKCE, against one provider. */
export class IdentityProvider {
  private constructor(
    private readonly client: typeof OpenId,
    private readonly configuration: OpenId.Configuration,
    private readonly settings: Provider,
  ) {}

  static async discover(settings: Provider): Promise<IdentityProvider> {
    const client = await import('openid-client');
    const issuer = new URL(settings.issuer);
    // Basic is the standard's default, so a form is used only where the provider says that it takes no other.
    const authenticate: OpenId.ClientAuth = (server, ...rest) => {
      const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
      (takesBasic ? client.ClientSecretBasic : client.ClientSecretPost)(settings.clientSecret)(server, ...rest);
    };
    const configuration = await client.discovery(issuer, settings.clientId, undefined, authenticate, {
      [client.customFetch]: guardedFetch,
      timeout: TIMEOUT_SECONDS,
      execute: [client.enableNonRepudiationChecks, ...(isLoopback(issuer) ? [client.allowInsecureRequests] : [])],
    });
    return new IdentityProvider(client, configuration, settings);
  }

  async challenge(redirectUri: string): Promise<{ url: string; challenge: Challenge }> {
    const challenge = { state: newToken(), nonce: newToken(), verifier: newToken() };
    const url = this.client.buildAuthorizationUrl(this.configuration, {
      redirect_uri: redirectUri,
      scope: [...new Set(['openid', ...this.settings.scopes.split(/[\s,]+/)])].join(' '),
      state: challenge.state,
      nonce: challenge.nonce,
      code_challenge: await this.client.calculatePKCECodeChallenge(challenge.verifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, challenge };
  }

  /** Providers differ in what they put in the ID token and what they keep for the UserInfo endpoint. */
  async claims(returnedTo: URL, { state, nonce, verifier }: Challenge): Promise<Claims> {
    const tokens = await this.client.authorizationCodeGrant(this.configuration, returnedTo, {
      expectedState: state,
      expectedNonce: nonce,
      pkceCodeVerifier: verifier,
    });
    const claims = tokens.claims()!;
    const complete = 'email' in claims && this.settings.groupsClaim in claims;
    if (complete || !this.configuration.serverMetadata().userinfo_endpoint) return claims;
    return { ...(await this.client.fetchUserInfo(this.configuration, tokens.access_token, claims.sub)), ...claims };
  }
}
