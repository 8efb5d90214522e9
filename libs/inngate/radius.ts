import { readNumber, readText } from './values.js';

export interface RadiusGrant {
  sessionTimeoutSeconds: number | undefined;
  /** The name of a gateway plan. */
  planName: string | undefined;
  volumeBytes: number | undefined;
  /** Every attribute as sent; of a repeated one, the first. */
  attributes: Record<string, string>;
}

/** Reads `Name=value|Name=value`. A `|` that no name follows is part of a value. */
export function readRadiusGrant(written = ''): RadiusGrant {
  const found = new Map<string, string>();
  for (const pair of written.split(/\|(?=\s*[\w-]+\s*=|$)/)) {
    const [, name, value = ''] = /^\s*([\w-]+)\s*=(.*)$/.exec(pair) ?? [];
    if (name && !found.has(name)) found.set(name, value.trim().replace(/^"(.*)"$/, '$1'));
  }
  const attribute = (name: string): string | undefined => found.get(name) ?? found.get(`Antlabs-${name}`);
  const octets = readNumber(attribute('Acct-Session-Octets'));
  const gigawords = readNumber(attribute('Acct-Session-Gigawords'));
  return {
    sessionTimeoutSeconds: readNumber(attribute('Session-Timeout')),
    planName: readText(attribute('User-Group-Name')),
    volumeBytes: (octets ?? gigawords) === undefined ? undefined : (gigawords ?? 0) * 2 ** 32 + (octets ?? 0),
    attributes: Object.fromEntries(found),
  };
}
