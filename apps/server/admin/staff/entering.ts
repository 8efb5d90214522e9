import { Injectable } from '@nestjs/common';
import { BROWSER_KNOWN_MS, KnownBrowsers, type Entry } from '#libs/staff';
import { redirect, type Reply } from '../shell/index.js';
import type { Visit } from '../shell/visit.js';

/** The last step of every way in: the browser gets its cookies and is sent on. */
@Injectable()
export class Entering {
  constructor(private readonly browsers: KnownBrowsers) {}

  enter(visit: Visit, { token, email, proof }: Entry, next = '/admin', notice?: string): Reply {
    visit.keepToken(token);
    if (proof === 'first-step') return redirect(`/admin/login/code?next=${encodeURIComponent(next)}`, notice);
    visit.setCookie('browser', this.browsers.remember(visit.cookie('browser'), email), BROWSER_KNOWN_MS);
    return redirect(next, notice);
  }
}
