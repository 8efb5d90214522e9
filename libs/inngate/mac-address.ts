/** A MAC address as the gateway writes it: `00:22:41:86:DE:AD`. */
export type MacAddress = string & { readonly __brand: 'MacAddress' };

const CANONICAL = /^(?:[0-9A-F]{2}:){5}[0-9A-F]{2}$/;

/** Reads colons, dashes, spaces, Cisco's dots, bare hex, and the dropped leading zeros of `arp` on macOS. */
export function parseMac(text: string): MacAddress | undefined {
  if (CANONICAL.test(text)) return text as MacAddress;

  const groups = text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim()
    .toUpperCase()
    .split(/[\s:.\p{Pd}]+/u);
  const digits = groups.map((group) => (groups.length === 6 && group.length === 1 ? `0${group}` : group));
  const hex = digits.join('');
  const evenlyGrouped = digits.every((group) => group.length * groups.length === 12 && group.length % 2 === 0);
  return evenlyGrouped && /^[0-9A-F]{12}$/.test(hex) ? (hex.replace(/..(?!$)/g, '$&:') as MacAddress) : undefined;
}
