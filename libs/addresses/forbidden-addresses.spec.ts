import { describe, expect, it } from 'vitest';
import { isForbiddenHost } from './index.js';

// The validator alone: nothing here resolves a name or opens a socket.
const forbids = (host: string) => isForbiddenHost(new URL(`https://${host}`).hostname);

describe('the address rule', () => {
  it.each([
    '169.254.169.254',
    '169.254.0.1',
    '169.254.169.254.',
    '2852039166',
    '0xa9.0xfe.0xa9.0xfe',
    '0251.0376.0251.0376',
    '[fe80::1]',
    '[::ffff:169.254.169.254]',
    '[64:ff9b::a9fe:a9fe]',
    '[::a9fe:a9fe]',
    '[FD00:EC2:0:0::254]',
    '100.100.100.200',
    'Metadata.Google.Internal.',
    '0.0.0.0',
    '[::]',
    '224.0.0.1',
  ])('refuses %s', (host) => expect(forbids(host)).toBe(true));

  it.each(['203.0.113.10', '10.0.0.1', '192.168.1.1', '127.0.0.1', '[::1]', '[2001:db8::1]', 'metadata.example.com'])(
    'allows %s',
    (host) => expect(forbids(host)).toBe(false),
  );

  it('refuses a link-local address with a zone, as a resolver may give it', () => {
    expect(isForbiddenHost('fe80::1%eth0')).toBe(true);
  });
});
