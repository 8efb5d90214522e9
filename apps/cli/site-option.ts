import type { Role } from '#libs/authority';
import { Invalid } from '#libs/problems';

/** Otherwise `--site` would seem to limit an owner. */
export function checkSiteOption({ role, site }: { role: Role; site?: string[] }): void {
  if (site && role === 'owner') throw new Invalid({ site: 'An owner holds every site. Choose another --role.' });
}
