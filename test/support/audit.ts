import { Audit, type GuestActor, type Happening } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import type { TestFoyer } from './foyer.js';

/** Writes entries as any part of Foyer would. */
export function record(foyer: TestFoyer, who: Actor | GuestActor, ...happenings: Happening[]) {
  return foyer.get(Database).write(async (tx) => {
    for (const happening of happenings) await foyer.get(Audit).record(tx, who, happening);
  });
}
