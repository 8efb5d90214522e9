import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '#libs/runtime';
import { serveFoyer, type Listener } from '../support/foyer-process.js';
import type { Diary } from './diary.js';

const STARTS = 10;

export interface Node extends Listener {
  underWay: number;
  answered: number;
}

/** The `foyer serve` processes that are up, taking requests in turn as from a load balancer. */
export class Nodes {
  private readonly up: Node[] = [];
  private turn = 0;
  private isClosed = false;

  constructor(
    private readonly environment: Environment,
    private readonly diary: Diary,
  ) {}

  get all(): readonly Node[] {
    return [...this.up];
  }

  /** Tries again as a service manager would, since no node starts while PostgreSQL is down. */
  async start(triesLeft = STARTS): Promise<Node> {
    try {
      const node = { ...(await serveFoyer(this.environment)), underWay: 0, answered: 0 };
      this.up.push(node);
      return node;
    } catch (error) {
      if (triesLeft === 1) throw error;
      return this.start(triesLeft - 1);
    }
  }

  async kill(node: Node) {
    this.up.splice(this.up.indexOf(node), 1);
    const log = node.log();
    if ((await node.stop('SIGKILL')) !== null) this.diary.surprises.push(`A node ended by itself: ${log.slice(-2000)}`);
  }

  async next() {
    while (this.up.length === 0) {
      if (this.isClosed) throw new Error('The run is over.');
      await sleep(20);
    }
    return this.up[this.turn++ % this.up.length]!;
  }

  /** Gives nothing if the connection broke. */
  async ask<T extends { status: number }>(request: (origin: string) => Promise<T>): Promise<T | undefined> {
    const node = await this.next();
    node.underWay++;
    try {
      const reply = await request(node.url);
      node.answered++;
      if (reply.status === 500) this.diary.surprises.push(`A request got a 500. ${lastError(node)}`);
      return reply;
    } catch (error) {
      if (!(error instanceof TypeError && error.cause)) throw error;
      this.diary.count('requests cut off');
      return undefined;
    } finally {
      node.underWay--;
    }
  }

  async close() {
    this.isClosed = true;
    await Promise.all(this.all.map((node) => this.kill(node)));
  }
}

function lastError(node: Node) {
  try {
    return node
      .log()
      .split('\n')
      .findLast((line) => line.includes('"level":50'));
  } catch {
    return 'Its node has been killed since.';
  }
}
