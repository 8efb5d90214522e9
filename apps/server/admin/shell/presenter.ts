import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Views } from '#libs/views';
import { navigation } from '../navigation.js';
import { Assets } from './assets.js';
import { Csrf } from './csrf.js';
import { menuFor } from './menu.js';
import { partWords } from './parts.js';
import { AdminPage, Redirect, type Notice } from './replies.js';
import type { Shell } from './shell.js';
import type { Visit } from './visit.js';
import { adminWords } from './words.js';

const SITES_IN_SWITCHER = 8;
const NOTICE_CHARACTERS = 500;
const POLICY = {
  'default-src': "'none'",
  'script-src': "'self'",
  'style-src': "'self'",
  'img-src': "'self' data: blob:",
  'connect-src': "'self'",
  'frame-src': "'self'",
  'frame-ancestors': "'self'",
  'form-action': "'self'",
  'base-uri': "'none'",
};

/** The errors of a refused form. Each links to its field, and one that has no field on the page is still told. */
function summaryOf({ refusal, faulty }: Shell): object[] {
  const inWords = (name: string): string => name.replace(/[A-Z]/g, ' $&').replaceAll('.', ' ').toLowerCase();
  return Object.entries(refusal?.errors ?? {}).map(([name, message]) => ({
    message,
    ...(faulty.get(name) ?? { label: inWords(name).replace(/^./, (first) => first.toUpperCase()) }),
  }));
}

/** Turns what a handler returned into a status, headers and a body. */
@Injectable()
export class Presenter {
  constructor(
    private readonly views: Views,
    private readonly csrf: Csrf,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    assets: Assets,
  ) {
    views.learn({ ...adminWords, ...partWords(views), 'admin-asset': (name: string) => assets.addressOf(name) });
  }

  present(visit: Visit, result: unknown): unknown {
    void visit.reply.header('referrer-policy', 'same-origin');
    if (result instanceof Redirect) return this.redirect(visit, result);
    return result instanceof AdminPage ? this.page(visit, result) : result;
  }

  private redirect(visit: Visit, { location, notice }: Redirect): string {
    if (notice) {
      const short = { ...notice, text: notice.text.slice(0, NOTICE_CHARACTERS) };
      visit.setCookie('notice', this.keyring.sign('notice', short, this.clock.now() + MINUTE), MINUTE);
    }
    void visit.reply.status(303).header('location', location);
    return '';
  }

  private page(visit: Visit, { view, data, options, refusal }: AdminPage): string {
    const { status = 200, layout = 'shell', refresh, policy } = options;
    const { actor, site, sites, path, reply } = visit;
    const shell: Shell = {
      ...{ actor, site, sites, path, refusal },
      title: data.title,
      values: data.values ?? {},
      query: visit.request.query as Shell['query'],
      csrf: this.csrf.tokenFor(visit),
      now: this.clock.now(),
      uses: new Map(),
      faulty: new Map(),
    };
    const content = this.views.render(view, { ...data, shell });
    const directives = Object.entries({ ...POLICY, ...policy }).map((directive) => directive.join(' '));
    void reply.status(status).type('text/html; charset=utf-8').header('content-security-policy', directives.join('; '));
    if (refresh) void reply.header('refresh', String(refresh));
    if (layout === 'none') return content;

    const around = { shell, content, notice: this.takeNotice(visit), errors: summaryOf(shell) };
    if (layout === 'door' || !actor) return this.views.render('admin/shell/door', around);
    return this.views.render('admin/shell/layout', {
      ...around,
      person: visit.session?.person,
      menu: menuFor(navigation, actor, path),
      switcher: {
        fixed: sites.length === 0 || (sites.length === 1 && actor.siteIds !== null),
        sites: sites.slice(0, SITES_IN_SWITCHER),
        more: sites.length > SITES_IN_SWITCHER,
      },
    });
  }

  private takeNotice(visit: Visit): Notice | undefined {
    const signed = visit.cookie('notice');
    if (signed) visit.setCookie('notice', '');
    return this.keyring.verify<Notice>('notice', signed);
  }
}
