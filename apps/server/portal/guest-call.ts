import { gzipSync } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Refusal } from '#libs/access';
import type { Look } from '#libs/brands';
import { chooseLanguage, type Language } from '#libs/languages';
import type { Form } from '#libs/logins';
import { SECOND } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { readFields } from './guest-fields.js';

/** A smaller page fits the first flight of a TCP connection as it is, and compressing it would only cost time. */
const COMPRESS_FROM_BYTES = 9000;

export interface Scene {
  site?: Pick<Site, 'slug' | 'name' | 'language'>;
  look: Look;
  language: Language;
}

export interface PageOptions {
  status?: number;
  /** This page's own address, which adds the choice of language. */
  here?: string;
  /** Leaves out the styles that the login form does not need. */
  lean?: boolean;
  /** Origins to which a form on this page may post, or be redirected. */
  formTargets?: string[];
  /** All that differs from guest to guest, on a page that many get: it is then rendered only once. */
  ownValues?: string[];
}

export type Render = (
  scene: Scene,
  template: string,
  data: object,
  options: PageOptions,
) => { html: Buffer; policy: string };

export function sendPage(reply: FastifyReply, { html, policy }: ReturnType<Render>): void {
  const compress =
    html.length >= COMPRESS_FROM_BYTES && /\bgzip\b/.test(reply.request.headers['accept-encoding'] ?? '');
  if (compress) void reply.header('content-encoding', 'gzip');
  void reply
    .headers({
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy,
      'referrer-policy': 'no-referrer',
    })
    .send(compress ? gzipSync(html) : html);
}

/** One request of a guest at a site, and the ways to answer it. */
export class GuestCall {
  /** Of the form for a POST, and otherwise of the query. */
  readonly fields: Form;
  readonly isMalformed: boolean;
  language: Language;

  constructor(
    readonly site: Site,
    readonly look: Look,
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    private readonly render: Render,
  ) {
    ({ fields: this.fields, isMalformed: this.isMalformed } = readFields(
      request.method === 'POST' ? request.body : request.query,
    ));
    this.language = this.choose();
  }

  get address(): string {
    return this.request.ip;
  }

  /** Takes the language in the hotel's records into account. The guest's pick and browser still come first. */
  learnLanguage(recorded: string | undefined): void {
    if (recorded) this.language = this.choose(recorded);
  }

  /** A portal address at this site, such as `path('/terms')`, which keeps the guest's pick of language. */
  path(page = '', query: Record<string, string | undefined> = {}): string {
    let search = '';
    const add = (name: string, value: string | undefined): void => {
      if (value !== undefined) search += `${search ? '&' : '?'}${name}=${encodeURIComponent(value)}`;
    };
    for (const name in query) add(name, query[name]);
    add('lang', this.picked);
    return `/login/${this.site.slug}${page}${search}`;
  }

  /** Shows views/portal/<template>.hbs. Its forms should hold the partial `portal/carry`. */
  show(template: string, data: object = {}, options: PageOptions = {}): void {
    sendPage(
      this.reply.status(options.status ?? 200),
      this.render(this, template, { picked: this.picked, ...data }, options),
    );
  }

  /** Shows a page with the refusal's words as `alert`, and its status. */
  refuse(
    refusal: Refusal,
    template: string,
    data: { method?: string; [name: string]: unknown } = {},
    options: PageOptions = {},
  ): void {
    const { waitMs, outage } = refusal.details;
    if (waitMs ?? outage) void this.reply.header('retry-after', Math.ceil((waitMs ?? 5 * SECOND) / SECOND));
    const alert = this.words(refusal, data.method);
    this.show(template, { ...data, alert }, { ...options, status: waitMs ? 429 : outage ? 503 : 422 });
  }

  redirect(url: string): void {
    void this.reply.redirect(url, 303);
  }

  words({ reason, details }: Refusal, method?: string): string {
    const { language, site } = this;
    const times = Object.entries(details.times ?? {}).map(([name, at]): [string, string] => [
      name,
      language.dateTime(at, site.timeZone),
    ]);
    const values = { ...details.values, ...Object.fromEntries(times), wait: language.duration(details.waitMs ?? 0) };
    const own = `refusal.${reason}.${method}`;
    return language.say(language.has(own) ? own : `refusal.${reason}`, values);
  }

  private get picked(): string | undefined {
    return this.fields.lang === this.language.code ? this.fields.lang : undefined;
  }

  private choose(recorded?: string): Language {
    const accepted = this.request.headers['accept-language'];
    return chooseLanguage({ picked: this.fields.lang, accepted, recorded, fallback: this.site.language });
  }
}
