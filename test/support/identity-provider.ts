import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import Provider from 'oidc-provider';
import { Visitor } from './visitor.js';

/** A real OpenID provider on loopback, which insists on PKCE. `people` holds each person's claims by their login. */
export async function startIdentityProvider(redirectUri: string) {
  const people = new Map<string, object>();
  const client = { clientId: 'foyer', clientSecret: 'a secret/with+odd:characters' };
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const provider = new Provider(issuer, {
    clients: [{ client_id: client.clientId, client_secret: client.clientSecret, redirect_uris: [redirectUri] }],
    jwks: { keys: [generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' })] },
    cookies: { keys: ['a key for tests'] },
    claims: { email: ['email', 'email_verified'], profile: ['name', 'groups'] },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_: unknown, sub: string) => ({ accountId: sub, claims: () => ({ sub, ...people.get(sub) }) }),
  });
  server.on('request', provider.callback());

  /** Signs in and consents at the provider's own pages, and returns the address to which it sends the browser back. */
  async function authorise(url: string, login: string) {
    const browser = new Visitor(issuer, { keepsCookies: true });
    let page = await browser.get(url);
    while (!page.location?.startsWith(redirectUri)) {
      page = await (page.location ? browser.get(page.location) : page.submit('button', { login, password: 'any' }));
    }
    return page.location;
  }

  async function stop() {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
  return { settings: { issuer, ...client }, people, authorise, stop };
}
