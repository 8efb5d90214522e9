import { Injectable } from '@nestjs/common';
import { Problem } from '#libs/problems';
import { Keyring, sameText } from '#libs/secrets';
import type { Visit } from './visit.js';

/** A form proves that Foyer served it to this browser, by a token that only the browser's own cookie leads to. */
@Injectable()
export class Csrf {
  constructor(private readonly keyring: Keyring) {}

  tokenFor(visit: Visit): string {
    return this.keyring.digest('csrf', visit.token);
  }

  check(visit: Visit): void {
    const { body, headers } = visit.request;
    const sent = (body as { _csrf?: unknown } | null | undefined)?._csrf;
    const fromHere = !['cross-site', 'same-site'].includes(String(headers['sec-fetch-site']));
    if (fromHere && visit.cookie('session') && typeof sent === 'string' && sameText(sent, this.tokenFor(visit))) return;
    throw new Problem(403, 'stale-form', 'Nothing was changed. Go back, reload the page and send the form again.');
  }
}
