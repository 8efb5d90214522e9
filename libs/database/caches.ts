import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Database } from './database.js';
import { sql } from './sql.js';
import type { Transaction } from './transaction.js';

const POLL_MS = 1000;

/** Values read often and changed seldom. Absence is never kept, so made-up keys cannot fill it. */
export class Cache<T> {
  private readonly values = new Map<string, Promise<T | undefined>>();

  constructor(
    readonly topic: string,
    private readonly load: (key: string) => Promise<T | undefined>,
  ) {}

  get(key: string): Promise<T | undefined> {
    let value = this.values.get(key);
    if (!value) {
      const forget = (): boolean => this.values.delete(key);
      this.values.set(key, (value = this.load(key)));
      value.then((loaded) => loaded === undefined && forget(), forget);
    }
    return value;
  }

  clear(): void {
    this.values.clear();
  }
}

/** Keeps caches right across nodes: a change counts up its topic's revision, which every node polls. */
@Injectable()
export class Caches implements OnModuleInit, OnModuleDestroy {
  private readonly caches: Cache<unknown>[] = [];
  private readonly seen = new Map<string, number>();
  private timer?: NodeJS.Timeout;
  private polling?: Promise<void>;

  constructor(private readonly db: Database) {}

  define<T>(topic: string, load: (key: string) => Promise<T | undefined>): Cache<T> {
    const cache = new Cache(topic, load);
    this.caches.push(cache);
    return cache;
  }

  /** Empties the topic's caches: on this node at the commit, on the others within a second. */
  async changed(tx: Transaction, topic: string): Promise<void> {
    await tx.run(sql`
      insert into revisions (topic, revision) values (${topic}, 1)
      on conflict (topic) do update set revision = revisions.revision + 1`);
    tx.afterCommit(() => this.clear(topic));
  }

  async onModuleInit(): Promise<void> {
    await this.poll();
    this.timer = setInterval(() => {
      // While the database is away nothing can change, and the first poll that works catches up.
      this.polling ??= this.poll()
        .catch(() => undefined)
        .finally(() => (this.polling = undefined));
    }, POLL_MS).unref();
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.timer);
    await this.polling;
  }

  private async poll(): Promise<void> {
    for (const { topic, revision } of await this.db.read.all<{ topic: string; revision: number }>(
      sql`select * from revisions`,
    )) {
      if (this.seen.get(topic) !== revision) this.clear(topic);
      this.seen.set(topic, revision);
    }
  }

  private clear(topic: string): void {
    for (const cache of this.caches) if (cache.topic === topic) cache.clear();
  }
}
