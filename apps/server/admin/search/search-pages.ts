import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { question, Search, Tries } from '#libs/help-desk';
import { Clock, HOUR } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import { recordPath } from '../sessions/record-paths.js';
import {
  Acting,
  AdminController,
  CurrentSite,
  Filter,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';

const asked = z.object({ q: question.shape.q.optional() });
const filter = asked.extend({ asked: z.string().max(2000).optional() });

/** The text may be a code, and URLs end up in proxies' logs and browsers' histories: so it is posted, then encrypted. */
@AdminController('search')
export class SearchPages {
  constructor(
    private readonly search: Search,
    private readonly tries: Tries,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  @Post()
  @Needs('guests.view')
  ask(@Acting() actor: Actor, @CurrentSite() site: Site | undefined, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      asked,
      ({ q }) => redirect(this.pathOf(actor, q)),
      () => this.show(actor, site, {}),
    );
  }

  @Get()
  @Needs('guests.view')
  async show(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(filter) query: z.output<typeof filter>,
  ): Promise<Reply> {
    const sealed = this.keyring.verify<string>('search', query.asked);
    const [askerId, text] = sealed ? (JSON.parse(this.keyring.unseal('search', sealed)) as string[]) : [];
    const q = askerId === actor.id ? text : query.q;
    const answers = q ? await this.search.ask(actor, { q, site: site?.slug }) : [];
    return page('admin/search/answers', {
      title: 'Search',
      values: { q },
      answers: answers.map((answer) => ({ ...answer, href: recordPath(answer.kind, answer.id) })),
      back: this.pathOf(actor, q),
      failures: site && answers.length === 0 && (await this.tries.failedAt(actor, site.slug)),
    });
  }

  private pathOf({ id }: Actor, q: string | undefined): string {
    if (!q) return '/admin/search';
    const sealed = this.keyring.seal('search', JSON.stringify([id, q]));
    return `/admin/search?asked=${this.keyring.sign('search', sealed, this.clock.now() + HOUR)}`;
  }
}
