import { expect, test } from 'vitest';
import { providerInput } from './provider-settings.js';

const issuer = (url: string) => providerInput.shape.issuer.safeParse(url).data;

test('an issuer is https, unless on this machine, and never a link-local address', () => {
  expect(['http://login.example.com', 'https://169.254.1.1', 'login.example.com'].map(issuer)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(issuer('http://localhost:8080/realms/a')).toBe('http://localhost:8080/realms/a');
});

test("the address of a provider's discovery document is taken for its issuer", () => {
  expect(issuer('https://login.example.com/v2/.well-known/openid-configuration')).toBe('https://login.example.com/v2');
});
