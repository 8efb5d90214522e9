import { constants } from 'node:crypto';
import net, { type LookupFunction, type Socket } from 'node:net';
import tls, { type SecureContext } from 'node:tls';
import { GatewayUnreachable, InnGateError, InvalidArgument, systemCodeOf } from './errors.js';

export interface EndpointOptions {
  /** The gateway's origin, such as `https://203.0.113.7`. */
  url: string;
  /** PEM certificates to trust in place of Node's own authorities. */
  ca?: string | Buffer | (string | Buffer)[];
  /** The name that a CA-checked certificate must carry, if it is not the URL's host. */
  certificateName?: string;
  /** Allows TLS 1.0 and the weak keys and ciphers of old firmware. */
  legacyTls?: boolean;
  /** Replaces `dns.lookup`. */
  lookup?: LookupFunction;
}

const LEGACY_TLS = {
  minVersion: 'TLSv1',
  ciphers: 'DEFAULT:@SECLEVEL=0',
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
} as const;

/** Where a gateway listens, and how to open a socket to it. */
export class Endpoint {
  readonly origin: string;
  readonly secure: boolean;
  readonly #address: { host: string; port: number; lookup?: LookupFunction };
  readonly #options: EndpointOptions;
  #context: SecureContext | undefined;

  constructor(options: EndpointOptions) {
    const url = URL.canParse(options.url) ? new URL(options.url) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || !/^\/(?:api\/?)?$/.test(url.href.slice(url.origin.length))) {
      throw new InvalidArgument('url', 'must be an https or http origin, such as https://203.0.113.7');
    }
    this.origin = url.origin;
    this.secure = url.protocol === 'https:';
    this.#options = options;
    this.#address = {
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port) || (this.secure ? 443 : 80),
      lookup: options.lookup,
    };
  }

  /** Calls back once. A TLS socket arrives whatever its certificate: the caller judges it before writing a byte. */
  open(done: (failure?: GatewayUnreachable) => void, session?: Buffer): Socket {
    const socket = this.secure ? this.#openTls(session) : net.connect(this.#address);
    let reached = false;
    let settled = false;
    const settle = (failure?: GatewayUnreachable): void => {
      if (settled) return;
      settled = true;
      done(failure);
    };
    return socket
      .setNoDelay(true)
      .once('connect', () => (reached = true))
      .once(this.secure ? 'secureConnect' : 'connect', () => settle())
      .on('error', (error) => {
        const reason = reached ? 'tls-failed' : 'connect-failed';
        settle(error instanceof InnGateError ? (error as GatewayUnreachable) : unreachable(reason, error));
      });
  }

  #openTls(session: Buffer | undefined): Socket {
    const { ca, legacyTls, certificateName } = this.#options;
    const { host } = this.#address;
    this.#context ??= tls.createSecureContext({ ca, ...(legacyTls && LEGACY_TLS) });
    return tls.connect({
      ...this.#address,
      servername: certificateName ?? (net.isIP(host) ? undefined : host),
      secureContext: this.#context,
      session,
      rejectUnauthorized: false,
    });
  }
}

function unreachable(reason: 'tls-failed' | 'connect-failed', error: Error): GatewayUnreachable {
  const code = systemCodeOf(error);
  // A reset in mid-handshake is what a rebooting gateway gives too, so it earns no advice about TLS versions.
  return new GatewayUnreachable(code === 'ECONNRESET' || code === 'EPIPE' ? 'connection-lost' : reason, code);
}
