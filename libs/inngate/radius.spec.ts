import { expect, test } from 'vitest';
import { readRadiusGrant } from './radius.js';

test.each(['', 'Antlabs-'])('a volume prefixed %j outgrows 32 bits', (prefix) => {
  const written = `${prefix}Acct-Session-Octets=5|${prefix}Acct-Session-Gigawords=2`;
  expect(readRadiusGrant(written).volumeBytes).toBe(2 * 2 ** 32 + 5);
});

test('values may be quoted, and may hold bars and equals signs', () => {
  expect(readRadiusGrant('Class=a=b|Antlabs-User-Group-Name="Fast | wide"|Session-Timeout = 600|')).toEqual({
    sessionTimeoutSeconds: 600,
    planName: 'Fast | wide',
    volumeBytes: undefined,
    attributes: { Class: 'a=b', 'Antlabs-User-Group-Name': 'Fast | wide', 'Session-Timeout': '600' },
  });
});

test('no attributes set no limits', () => expect(readRadiusGrant(undefined)).toEqual({ attributes: {} }));
