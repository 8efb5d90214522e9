import { identifier } from './arguments.js';
import { promised } from './reply.js';
import type { Sender } from './sender.js';

export interface ApiModule {
  name: string;
  version: string | undefined;
}

export class Api {
  constructor(private readonly sender: Sender) {}

  /** `api_version`. A version is text: `1.0`, `1.01` and `1.0.0` all occur. */
  async version(): Promise<string> {
    return promised((await this.sender.send('api_version')).text('api_version'));
  }

  /** `api_modules` */
  async modules(): Promise<ApiModule[]> {
    const reply = await this.sender.send('api_modules');
    return reply.list('modules').flatMap((entry) => {
      const [name, version] = entry.trim().split(/\s+/);
      return name ? [{ name, version }] : [];
    });
  }

  /** `api_module`: one module's version. If `version` comes twice, the first is that of `api_module` itself. */
  async moduleVersion({ name }: { name: string }): Promise<string> {
    const reply = await this.sender.send('api_module', { module: identifier('name', name) });
    return promised(reply.all('version').at(-1));
  }

  /** `api_password_get`. It is meant for PHP on the gateway: over HTTP, expect `ResultCode.UnknownModule`. */
  async password(): Promise<string> {
    const reply = await this.sender.send('api_password_get', { type: 'http' });
    return promised(reply.text('api_password') ?? reply.text('password'));
  }
}
