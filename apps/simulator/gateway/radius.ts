import { refuse } from './refusal.js';

export type RadiusAttributes = Record<string, string | number>;

export interface AccountingRecord {
  status: 'start' | 'stop';
  user: string;
  mac: string;
}

const FAILURES = { silent: 150, 'unknown-gateway': 151, unlicensed: 170 };

/** The RADIUS server behind the gateway. */
export class Radius {
  state: 'up' | keyof typeof FAILURES = 'up';
  /** What the gateway reported for accounts whose creator is `radius`. */
  readonly accounting: AccountingRecord[] = [];
  private readonly users = new Map<string, { password: string; attributes: RadiusAttributes }>();

  addUser(name: string, password: string, attributes: RadiusAttributes = {}): void {
    this.users.set(name, { password, attributes });
  }

  removeUser(name: string): void {
    this.users.delete(name);
  }

  verify(name: string, password: string): RadiusAttributes | undefined {
    if (this.state !== 'up') refuse(FAILURES[this.state]);
    const user = this.users.get(name);
    return user?.password === password ? user.attributes : undefined;
  }
}
