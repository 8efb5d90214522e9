import { resolve } from 'node:path';
import type { z } from 'zod';
import { settingRules } from './setting-rules.js';

export type Environment = Record<string, string | undefined>;

/** Foyer cannot start, for a reason that the operator can mend. The message says how. */
export class CannotStart extends Error {
  override readonly name = 'CannotStart';
}

export function settingName(key: string): string {
  return `FOYER_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export class Settings {
  private port: number;

  private constructor(readonly values: z.output<typeof settingRules>) {
    this.port = values.port;
  }

  static from(environment: Environment): Settings {
    const given = Object.keys(settingRules.shape).map((key) => [
      key,
      environment[settingName(key)]?.trim() || undefined,
    ]);
    const { data, error } = settingRules.safeParse(Object.fromEntries(given));
    if (error) {
      throw new CannotStart(
        error.issues.map(({ path, message }) => `${settingName(String(path[0]))} ${message}.`).join('\n'),
      );
    }
    if (data.databaseUrl && !data.secretKey) {
      throw new CannotStart('FOYER_SECRET_KEY must be set with FOYER_DATABASE_URL: every node needs the same key.');
    }
    if (!data.tlsCert !== !data.tlsKey) throw new CannotStart('FOYER_TLS_CERT and FOYER_TLS_KEY must be set together.');
    return new Settings({ ...data, dataDir: resolve(data.dataDir) });
  }

  /** The origin for links that leave Foyer, without a final slash. It is never taken from a request's Host header. */
  get publicUrl(): string {
    const { publicUrl, host, tlsCert } = this.values;
    const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host;
    return publicUrl ?? `${tlsCert ? 'https' : 'http'}://${name.includes(':') ? `[${name}]` : name}:${this.port}`;
  }

  /** With FOYER_PORT=0 the port is known only once the server listens. */
  listeningOn(port: number): void {
    this.port = port;
  }
}
