import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { StripeAccount } from './account.js';
import { answer } from './api.js';
import { checkoutPage } from './checkout-page.js';
import { ApiError } from './objects.js';

export interface StripeOptions {
  port?: number;
  now?: () => number;
}

interface Reply {
  status: number;
  json: string;
}

function refusal(error: unknown): Reply {
  const { status, type, code, message } =
    error instanceof ApiError ? error : new ApiError(500, String(error), undefined, 'api_error');
  return { status, json: JSON.stringify({ error: { type, code, message } }) };
}

/** A loopback server that answers Stripe's SDK as Stripe's API reference describes, with a pretend page for paying. */
export class StripeStandIn {
  /** The value for FOYER_STRIPE_API_URL. */
  url = '';
  /** `down` drops every call; `loses-replies` carries out a POST and then drops it; `refuses` answers a POST with 400. */
  fault?: 'down' | 'loses-replies' | 'refuses';
  private readonly accounts: StripeAccount[] = [];
  private readonly kept = new Map<string, { request: string; reply: Promise<Reply> }>();
  private readonly server: Server = createServer((request, response) => {
    this.serve(request, response).catch((error: unknown) => this.send(response, refusal(error)));
  });

  constructor(private readonly now: () => number) {}

  openAccount(webhookUrl?: string): StripeAccount {
    const account = new StripeAccount(this.now, webhookUrl);
    this.accounts.push(account);
    return account;
  }

  async listen(port: number): Promise<void> {
    await once(this.server.listen(port, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, 'close');
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? '/', this.url);
    const body = new URLSearchParams(await text(request));
    const isPost = request.method === 'POST';
    if (url.pathname.startsWith('/pay/')) return this.servePayer(url, isPost ? body : undefined, response);
    if (this.fault === 'down') return void response.destroy();
    if (this.fault === 'refuses' && isPost) throw new ApiError(400, 'This account cannot do that at present.');

    const account = this.accounts.find(({ secretKey }) => request.headers.authorization === `Bearer ${secretKey}`);
    if (!account) throw new ApiError(401, 'Invalid API Key provided.');
    const act = (): Promise<Reply> =>
      answer(account, request.method ?? '', url, body).then(
        (result) => ({ status: 200, json: JSON.stringify(result) }),
        refusal,
      );
    const key = isPost && request.headers['idempotency-key'];
    const reply = await (key
      ? this.keep(`${account.secretKey} ${String(key)}`, `${url.href} ${body.toString()}`, act)
      : act());
    if (this.fault === 'loses-replies' && isPost) response.destroy();
    else this.send(response, reply);
  }

  private keep(key: string, request: string, act: () => Promise<Reply>): Promise<Reply> {
    const kept = this.kept.get(key) ?? { request, reply: act() };
    if (kept.request !== request) {
      throw new ApiError(400, 'This key was first used with other parameters.', undefined, 'idempotency_error');
    }
    this.kept.set(key, kept);
    return kept.reply;
  }

  private async servePayer(url: URL, form: URLSearchParams | undefined, response: ServerResponse): Promise<void> {
    const id = url.pathname.slice('/pay/'.length);
    const account = this.accounts.find(({ checkouts }) => checkouts.has(id));
    if (!account) throw new ApiError(404, 'There is no such checkout.');
    const checkout = account.checkout(id);
    if (form && checkout.session.status === 'open') {
      await account.pay(id, { email: form.get('email') ?? undefined });
      response.writeHead(303, { location: checkout.session.success_url.replace('{CHECKOUT_SESSION_ID}', id) }).end();
    } else {
      response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(checkoutPage(checkout));
    }
  }

  private send(response: ServerResponse, { status, json }: Reply): void {
    response.writeHead(status, { 'content-type': 'application/json' }).end(json);
  }
}

export async function startStripe({ port = 0, now = Date.now }: StripeOptions = {}): Promise<StripeStandIn> {
  const standIn = new StripeStandIn(now);
  await standIn.listen(port);
  return standIn;
}
