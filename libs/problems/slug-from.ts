import { Invalid } from './problems.js';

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

/** The slug that a person gave, or else one made from the name. */
export function slugFor(name: string, given: string | undefined): string {
  const slug = given?.trim() || slugFrom(name);
  if (slug) return slug;
  if (!name.trim()) throw new Invalid({ name: 'This is required.' });
  throw new Invalid({ slug: 'Give a slug in Latin letters and digits: none can be made from this name.' });
}
