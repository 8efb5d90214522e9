import { Injectable } from '@nestjs/common';
import { Clock, DAY, newId } from '#libs/runtime';
import { Keyring } from '#libs/secrets';

export const BROWSER_KNOWN_MS = 180 * DAY;
/** A desk's computer serves a whole team. */
const PEOPLE_A_BROWSER = 20;

interface Mark {
  id: string;
  people: string[];
}

/**
 * A browser in which a person has signed in carries a signed mark, and has a count of tries to itself. So a guesser,
 * even a guest who shares the hotel's address, cannot lock the desk out.
 */
@Injectable()
export class KnownBrowsers {
  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** The browser's id, if this person has signed in there. */
  recognise(mark: string | undefined, email: string): string | undefined {
    const known = this.keyring.verify<Mark>('staff-browser', mark);
    return known?.people.includes(this.tag(email)) ? known.id : undefined;
  }

  remember(mark: string | undefined, email: string): string {
    const { id, people } = this.keyring.verify<Mark>('staff-browser', mark) ?? { id: newId(), people: [] };
    const latest = [...new Set([this.tag(email), ...people])].slice(0, PEOPLE_A_BROWSER);
    return this.keyring.sign('staff-browser', { id, people: latest }, this.clock.now() + BROWSER_KNOWN_MS);
  }

  private tag(email: string): string {
    return this.keyring.digest('staff-browser', email).slice(0, 12);
  }
}
