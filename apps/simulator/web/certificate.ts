import { createHash, X509Certificate } from 'node:crypto';
import type { SecureContextOptions } from 'node:tls';

export interface Certificate {
  key: string;
  cert: string;
  /** Lower-case hex. */
  sha256: string;
}

let shared: Promise<Certificate> | undefined;

/** Like a real gateway's, it is self-signed and issued to the same name whatever the address. */
export async function makeCertificate(): Promise<Certificate> {
  const { generate } = await import('selfsigned');
  const subject = [{ name: 'commonName', value: 'ezxcess.antlabs.com' }];
  const { private: key, cert } = await generate(subject, {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: 'ezxcess.antlabs.com' }] }],
  });
  return { key, cert, sha256: createHash('sha256').update(new X509Certificate(cert).raw).digest('hex') };
}

export function sharedCertificate(): Promise<Certificate> {
  return (shared ??= makeCertificate());
}

export function tlsOptions({ key, cert }: Certificate, legacy: boolean): SecureContextOptions {
  return legacy
    ? { key, cert, minVersion: 'TLSv1', maxVersion: 'TLSv1', ciphers: 'DEFAULT@SECLEVEL=0' }
    : { key, cert };
}
