import { describe, expect, it } from 'vitest';
import { gatewayUrl } from './site-input.js';

describe("a gateway's address", () => {
  it.each(['https://203.0.113.10', 'HTTPS://203.0.113.10:443/', 'https://203.0.113.10/api/'])(
    'is kept as an origin when given as %s',
    (url) => expect(gatewayUrl.parse(url)).toBe('https://203.0.113.10'),
  );

  it.each([
    ['http://169.254.169.254', 'Link-local'],
    ['https://[fe80::1]', 'Link-local'],
    ['https://user:pass@203.0.113.10', 'address alone'],
    ['https://203.0.113.10/admin', 'address alone'],
    ['ftp://203.0.113.10', 'such as'],
  ])('is refused as %s', (url, reason) => expect(gatewayUrl.safeParse(url).error?.message).toContain(reason));
});
