const LONGEST = 56;

/** A slug for a name, short enough to take a counter: "Hôtel du Port" gives `hotel-du-port`. Empty if it has no Latin letter or digit. */
export function slugFrom(name: string): string {
  const plain = name
    .toLowerCase()
    .replaceAll('ß', 'ss')
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '');
  return (plain.match(/[a-z0-9]+/g) ?? []).join('-').slice(0, LONGEST);
}
