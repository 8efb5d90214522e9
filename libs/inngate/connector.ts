import type { Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { fingerprintOf, parseFingerprint } from './certificate.js';
import { Endpoint, type EndpointOptions } from './endpoint.js';
import { type GatewayUnreachable, InvalidArgument, UntrustedCertificate } from './errors.js';

export interface ConnectorOptions extends EndpointOptions {
  /** Trusts the one certificate with this fingerprint, whatever its issuer, name and dates, and no other. */
  certificateSha256?: string;
}

/** Opens sockets to a gateway, and reports success only for a peer that has proved who it is. */
export class Connector {
  readonly #endpoint: Endpoint;
  readonly #pin: string | undefined;
  #session: Buffer | undefined;

  constructor(options: ConnectorOptions) {
    this.#endpoint = new Endpoint(options);
    if (!options.certificateSha256) return;
    this.#pin = parseFingerprint(options.certificateSha256);
    if (!this.#pin) throw new InvalidArgument('certificateSha256', 'must be 64 hexadecimal digits');
  }

  get origin(): string {
    return this.#endpoint.origin;
  }

  connect(done: (failure?: GatewayUnreachable | UntrustedCertificate) => void): Socket {
    let trusted = false;
    const socket = this.#endpoint.open((unreachable) => {
      const failure = unreachable ?? (socket instanceof TLSSocket ? this.#judge(socket) : undefined);
      trusted = !failure;
      if (failure) {
        this.#session = undefined;
        socket.destroy();
      }
      done(failure);
    }, this.#session);
    // Before TLS 1.3, Node keeps the session only if someone was listening during the handshake.
    return socket.on('session', (session: Buffer) => {
      if (trusted) this.#session = session;
    });
  }

  #judge(socket: TLSSocket): UntrustedCertificate | undefined {
    // A resumed session shows no certificate. Only sessions of peers that passed this check are ever offered.
    if (socket.isSessionReused()) return undefined;

    const fingerprint = fingerprintOf(socket);
    if (this.#pin) {
      return fingerprint === this.#pin ? undefined : new UntrustedCertificate(fingerprint, 'it is not the pinned one');
    }
    return socket.authorized ? undefined : new UntrustedCertificate(fingerprint, String(socket.authorizationError));
  }
}
