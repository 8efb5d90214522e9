import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Looks, picturePath } from '#libs/brands';
import { chooseLanguage, ENGLISH, Language, languageCodes } from '#libs/languages';
import { NotFound, type Problem } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Views } from '#libs/views';
import { ProblemPages } from '../http/problem-filter.js';
import { GuestCall, sendPage, type Render } from './guest-call.js';
import { readFields } from './guest-fields.js';
import { GuestStyles } from './guest-styles.js';
import { Stencils } from './stencils.js';

const problemWords: Record<number, string> = { 404: 'not-found', 413: 'too-large', 500: 'fault', 503: 'unavailable' };

function languageLinks(here: string, current: Language): object[] {
  const bare = here.replace(/[?&]lang=[^&]*$/, '');
  const prefix = `${bare}${bare.includes('?') ? '&' : '?'}lang=`;
  return languageCodes
    .filter((code) => code !== current.code)
    .map((code) => ({ code, name: Language.of(code).name, href: prefix + code }));
}

/** Guests' pages: branded, translated, complete without script or cookies, and loading nothing from another host. */
@Injectable()
export class GuestPages {
  private readonly styles = new GuestStyles();
  private readonly stencils = new Stencils();

  constructor(
    private readonly views: Views,
    private readonly sites: Sites,
    private readonly looks: Looks,
    problems: ProblemPages,
  ) {
    problems.under('/', (problem, request, reply) => this.showProblem(problem, request, reply));
  }

  /** For a route with the parameter `:site`. */
  async open(reply: FastifyReply): Promise<GuestCall> {
    const site = await this.sites.find((reply.request.params as { site: string }).site);
    if (site?.archivedAt !== null) throw new NotFound('site');
    return new GuestCall(site, await this.looks.of(site), reply.request, reply, this.render);
  }

  readonly render: Render = ({ site, look, language }, template, data, options) => {
    const { here, lean = false, formTargets = [], ownValues = [] } = options;
    const { css, hash } = this.styles.of(look, lean);
    const logo = look.logoId && picturePath(look.logoId);
    const named = site && { slug: site.slug, name: site.name };
    const html = this.stencils.fill([template, named, language.locale, hash, logo, here, data], ownValues, () => {
      const languages = here && languageLinks(here, language);
      return this.views.render(`portal/${template}`, { site: named, language, css, logo, languages, ...data });
    });
    const forms = ["'self'", ...formTargets].join(' ');
    return {
      html,
      policy: `default-src 'none'; style-src 'sha256-${hash}'; img-src 'self' data:; form-action ${forms}; base-uri 'none'; frame-ancestors 'self'`,
    };
  };

  /** In Foyer's own look, because the database may be what failed. */
  private async showProblem({ status }: Problem, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const picked = readFields(request.method === 'POST' ? request.body : request.query).fields.lang;
    const language = chooseLanguage({ picked, accepted: request.headers['accept-language'], fallback: ENGLISH });
    const look = await this.looks.of({ brand: null, look: {} });
    const data = {
      title: language.say('problem.title'),
      alert: language.say(`problem.${problemWords[status] ?? 'malformed'}`),
    };
    sendPage(reply, this.render({ look, language }, 'message', data, { lean: true }));
  }
}
