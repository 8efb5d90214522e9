import { fastifyCookie } from '@fastify/cookie';
import { createParamDecorator, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Actor } from '#libs/authority';
import { newToken, SECOND, Settings } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { actorOf, StaffSessions, type StaffSession } from '#libs/staff';

declare module 'fastify' {
  interface FastifyRequest {
    visit?: Visit;
  }
}

type CookieName = 'session' | 'site' | 'notice' | 'sign_on' | 'browser';

/** One request to the admin pages: the browser that made it, and who is signed in there. */
export class Visit {
  session?: StaffSession;
  actor?: Actor;
  /** The open sites that the person holds. */
  sites: Site[] = [];
  /** The one chosen in the switcher, or none for all of them. */
  site?: Site;
  private readonly cookies: Record<string, string | undefined>;

  constructor(
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly secure: boolean,
  ) {
    this.cookies = fastifyCookie.parse(request.headers.cookie ?? '');
  }

  get address(): string {
    return this.request.ip;
  }

  get path(): string {
    return this.request.url.replace(/\/?(\?.*)?$/, '');
  }

  /** A browser gets a token before it signs in, for the sign-in form's CSRF token to hang on, and a new one after. */
  get token(): string {
    return this.cookie('session') || this.keepToken(newToken());
  }

  keepToken(token: string): string {
    this.setCookie('session', token);
    return token;
  }

  cookie(name: CookieName): string | undefined {
    return this.cookies[`foyer_${name}`];
  }

  /** With no lifetime it lasts until the browser closes. An empty value removes it. */
  setCookie(name: CookieName, value: string, lifetimeMs?: number): void {
    this.cookies[`foyer_${name}`] = value;
    const maxAge = value ? lifetimeMs && lifetimeMs / SECOND : 0;
    const options = { path: '/admin', httpOnly: true, sameSite: 'lax', secure: this.secure, maxAge } as const;
    void this.reply.header('set-cookie', fastifyCookie.serialize(`foyer_${name}`, value, options));
  }
}

export const Visiting = createParamDecorator((_, context) => context.switchToHttp().getRequest<FastifyRequest>().visit);

@Injectable()
export class Visits {
  constructor(
    private readonly sessions: StaffSessions,
    private readonly sites: Sites,
    private readonly settings: Settings,
  ) {}

  async of(request: FastifyRequest, reply: FastifyReply): Promise<Visit> {
    if (request.visit) return request.visit;
    const secure = request.protocol === 'https' || this.settings.publicUrl.startsWith('https:');
    const visit = (request.visit = new Visit(request, reply, secure));
    const token = visit.cookie('session');
    visit.session = token ? await this.sessions.resume(token) : undefined;
    if (!visit.session || visit.session.proof === 'first-step') return visit;

    const actor = (request.actor = visit.actor = actorOf(visit.session.person, visit.address));
    visit.sites = await this.sites.heldBy(actor);
    const holdsOne = actor.siteIds !== null && visit.sites.length === 1;
    visit.site = holdsOne ? visit.sites[0] : visit.sites.find(({ slug }) => slug === visit.cookie('site'));
    return visit;
  }
}
