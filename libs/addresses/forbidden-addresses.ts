import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';

const METADATA_NAMES = [
  'metadata',
  'metadata.google.internal',
  'metadata.goog',
  'instance-data',
  'instance-data.ec2.internal',
];
/** Those outside the link-local range: Alibaba, Oracle, Azure, and the IPv6 ones of AWS and Google. */
const METADATA_ADDRESSES = ['100.100.100.200', '192.0.0.192', '168.63.129.16', 'fd00:ec2::254', 'fd20:ce::254'];
const FORBIDDEN_RANGES = ['linkLocal', 'unspecified', 'multicast', 'broadcast'];

/** IPv6 can carry an IPv4 address in its last four bytes: mapped, translated (NAT64) or in the old compatible form. */
function unwrap(address: ipaddr.IPv4 | ipaddr.IPv6): ipaddr.IPv4 | ipaddr.IPv6 {
  if (address.kind() === 'ipv4' || address.range() === 'loopback') return address;
  const bytes = address.toByteArray();
  const carriesIpv4 =
    ['ipv4Mapped', 'rfc6145', 'rfc6052'].includes(address.range()) || bytes.slice(0, 12).every((byte) => byte === 0);
  return carriesIpv4 ? ipaddr.fromByteArray(bytes.slice(12)) : address;
}

/**
 * Whether Foyer must never call this host, whoever asks: link-local and cloud metadata addresses. Private and loopback
 * addresses are allowed, since gateways are usually reached over a VPN or a tunnel.
 */
export function isForbiddenHost(hostname: string): boolean {
  const host = hostname.toLowerCase().replace(/^\[|\]$|\.$/g, '');
  if (!ipaddr.isValid(host)) return METADATA_NAMES.includes(host);
  const address = unwrap(ipaddr.parse(host));
  return FORBIDDEN_RANGES.includes(address.range()) || METADATA_ADDRESSES.includes(address.toString());
}

export const FORBIDDEN_HOST = 'Link-local and cloud metadata addresses are not allowed.';

/** A DNS lookup for outgoing connections, which applies the same rule to what a name resolves to. */
export const guardedLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, options, (error, found, family) => {
    const addresses = error ? [] : Array.isArray(found) ? found.map(({ address }) => address) : [found];
    callback(addresses.some(isForbiddenHost) ? new Error(`${hostname}: ${FORBIDDEN_HOST}`) : error, found, family);
  });
};
