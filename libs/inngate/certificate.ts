import type { TLSSocket } from 'node:tls';
import { Endpoint, type EndpointOptions } from './endpoint.js';
import { GatewayUnreachable, InvalidArgument } from './errors.js';

export interface Certificate {
  fingerprintSha256: string;
  /** Such as `CN=ezxcess.antlabs.com`. */
  subject: string;
  validTo: Date;
  /** Whether an authority vouches for it under this name, so that it needs no pin. */
  trusted: boolean;
}

/** Reads a SHA-256 fingerprint as browsers and `openssl x509 -fingerprint` print it, into lower-case hex. */
export function parseFingerprint(text: string): string | undefined {
  const hex = text
    .toLowerCase()
    .replace(/[\s:\p{Cf}-]/gu, '')
    .replace(/^sha256(?:fingerprint)?=?/, '');
  return /^[0-9a-f]{64}$/.test(hex) ? hex : undefined;
}

export function fingerprintOf(socket: TLSSocket): string {
  return parseFingerprint(socket.getPeerCertificate().fingerprint256 ?? '') ?? 'unknown';
}

/** Fetches a gateway's certificate so that a person can decide to pin it. Only the handshake is sent. */
export async function readCertificate(options: EndpointOptions & { deadlineMs?: number }): Promise<Certificate> {
  const endpoint = new Endpoint(options);
  if (!endpoint.secure) throw new InvalidArgument('url', 'must be https to have a certificate');

  return new Promise((resolve, reject) => {
    const socket = endpoint.open((failure) => {
      clearTimeout(timer);
      if (failure) reject(failure);
      else resolve(describe(socket as TLSSocket));
      socket.destroy();
    });
    const timer = setTimeout(() => socket.destroy(new GatewayUnreachable('timeout')), options.deadlineMs ?? 4000);
  });
}

function describe(socket: TLSSocket): Certificate {
  const { subject, valid_to } = socket.getPeerCertificate();
  return {
    fingerprintSha256: fingerprintOf(socket),
    subject: Object.entries(subject ?? {})
      .map(([part, value]) => `${part}=${String(value)}`)
      .join(', '),
    validTo: new Date(valid_to),
    trusted: socket.authorized,
  };
}
