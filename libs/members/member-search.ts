import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { allOf, Database, pageOf, sql, startsWith, type Page, type PageRequest, type Sql } from '#libs/database';
import { handleOf, searchWords } from './handles.js';
import { memberExists, type Member } from './member.js';

export interface MemberFilter {
  /** The beginnings of a user name, an e-mail address or the words of a name. */
  search?: string;
  archived?: boolean;
}

/**
 * Staff of some sites browse the members of those sites. A member may walk into any hotel, so they also find any other
 * by the whole user name or address.
 */
@Injectable()
export class MemberSearch {
  constructor(private readonly db: Database) {}

  list(actor: Actor, { search = '', archived = false }: MemberFilter, page: PageRequest): Promise<Page<Member>> {
    actor.require('members.view');
    const shown = allOf(
      memberExists,
      archived ? sql`archived_at is not null` : sql`archived_at is null`,
      actor.siteIds !== null &&
        sql`home_site_id in (${actor.siteIds}) or last_site_id in (${actor.siteIds})
          or id = (select member_id from member_handles where handle = ${handleOf(search)})`,
    );
    const [longest, ...others] = searchWords(search).sort((a, b) => b.length - a.length);
    if (longest !== undefined) return this.matching(shown, longest, others, page);
    return search.trim() ? Promise.resolve({ items: [], next: null }) : this.newestFirst(shown, page);
  }

  private async newestFirst(shown: Sql, page: PageRequest): Promise<Page<Member>> {
    const members = await this.db.read.all<Member>(sql`
      select * from members where ${allOf(shown, page.cursor && sql`id < ${page.cursor}`)}
      order by id desc limit ${page.limit + 1}`);
    return pageOf(members, page, ({ id }) => id);
  }

  /** Walks the index of words in order, and takes each member at the first of their words that matches. */
  private async matching(shown: Sql, first: string, others: string[], page: PageRequest): Promise<Page<Member>> {
    const hasWord = (condition: Sql): Sql =>
      sql`exists (select 1 from member_words other where other.member_id = hit.member_id and ${condition})`;
    const [lastWord = '', lastId = ''] = page.cursor?.split(' ') ?? [];
    const condition = allOf(
      startsWith('hit.word', first),
      page.cursor && sql`(hit.word, hit.member_id) > (${lastWord}, ${lastId})`,
      sql`not ${hasWord(sql`other.word >= ${first} and other.word < hit.word`)}`,
      ...others.map((word) => hasWord(startsWith('other.word', word))),
      shown,
    );
    const members = await this.db.read.all<Member & { word: string }>(sql`
      select members.*, hit.word from member_words hit cross join members
      where members.id = hit.member_id and ${condition} order by hit.word, hit.member_id limit ${page.limit + 1}`);
    return pageOf(members, page, ({ word, id }) => `${word} ${id}`);
  }
}
