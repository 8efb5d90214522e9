import { resultCodeName } from './result-codes.js';

export type FailureKind =
  | 'refused'
  | 'unreachable'
  | 'untrusted-certificate'
  | 'outcome-unknown'
  | 'wrong-api-password'
  | 'not-an-inngate'
  | 'invalid-argument';

/**
 * Every request URL holds secrets, and errors of the HTTP stack can quote it. So these errors never wrap a foreign one
 * and never hold an argument's value: any of them may be logged whole.
 */
export abstract class InnGateError extends Error {
  abstract readonly kind: FailureKind;

  constructor(message: string, cause?: InnGateError) {
    super(message, cause && { cause });
    this.name = new.target.name;
  }
}

/** The gateway understood the call and said no. */
export class GatewayRefused extends InnGateError {
  readonly kind = 'refused';

  constructor(
    readonly op: string,
    readonly code: number,
    /** The gateway's own words, withheld if they quote a secret. */
    readonly gatewayMessage?: string,
  ) {
    super(`The gateway refused ${op} with code ${code} (${resultCodeName(code) ?? 'undocumented'}).`);
  }
}

const unreachableBecause = {
  'connect-failed': 'no connection could be made',
  'tls-failed': 'the TLS handshake failed (old firmware needs legacy TLS)',
  'connection-lost': 'the connection broke',
  timeout: 'it did not answer in time',
  'circuit-open': 'recent calls failed, so it is being left alone for a moment',
  'queue-full': 'too many calls are already waiting for it',
  closed: 'the client was closed',
} as const;

export type UnreachableReason = keyof typeof unreachableBecause;

/** Nothing changed on the gateway: the call was a read, or a write that never left. It is safe to repeat. */
export class GatewayUnreachable extends InnGateError {
  readonly kind = 'unreachable';

  constructor(
    readonly reason: UnreachableReason,
    /** Such as `ECONNREFUSED`. */
    readonly systemCode?: string,
  ) {
    super(`The gateway is unreachable: ${unreachableBecause[reason]}${systemCode ? ` [${systemCode}]` : ''}.`);
  }
}

/** Raised before any byte of the request, and so of the password, is sent. */
export class UntrustedCertificate extends InnGateError {
  readonly kind = 'untrusted-certificate';

  constructor(
    readonly fingerprintSha256: string,
    problem: string,
  ) {
    super(
      `The gateway's certificate is not trusted (${problem}). Its SHA-256 fingerprint is ${fingerprintSha256}; ` +
        `pin that as certificateSha256 once you know that it is the gateway's own.`,
    );
  }
}

const notAnInnGateBecause = {
  redirect: 'a redirect',
  html: 'an HTML page',
  empty: 'an empty body',
  oversized: 'an oversized body',
  malformed: 'text that does not follow the protocol',
} as const;

export type NotAnInnGateReason = keyof typeof notAnInnGateBecause;

export class NotAnInnGate extends InnGateError {
  readonly kind = 'not-an-inngate';

  constructor(
    readonly reason: NotAnInnGateReason,
    readonly httpStatus?: number,
  ) {
    super(
      `This is not an InnGate reply: ${notAnInnGateBecause[reason]}${httpStatus ? ` (HTTP ${httpStatus})` : ''}. ` +
        `Check the gateway's address, and that this server is allowed under Settings > API > HTTP.`,
    );
  }
}

/** A write was sent and no good answer came back. It may have happened: look before repeating it. */
export class OutcomeUnknown extends InnGateError {
  readonly kind = 'outcome-unknown';
  declare readonly cause: GatewayUnreachable | NotAnInnGate;

  constructor(
    readonly op: string,
    cause: GatewayUnreachable | NotAnInnGate,
  ) {
    super(`${op} was sent, but whether the gateway carried it out is unknown. ${cause.message}`, cause);
  }
}

export class WrongApiPassword extends InnGateError {
  readonly kind = 'wrong-api-password';

  constructor() {
    super('The gateway refused the API password. It is set under Settings > API > HTTP.');
  }
}

/** Nothing was sent. */
export class InvalidArgument extends InnGateError {
  readonly kind = 'invalid-argument';

  constructor(
    readonly argument: string,
    rule: string,
  ) {
    super(`${argument} ${rule}.`);
  }
}

export function isRefusal(error: unknown, ...codes: number[]): error is GatewayRefused {
  return error instanceof GatewayRefused && (codes.length === 0 || codes.includes(error.code));
}

/** The one part of a foreign error that is safe to keep. */
export function systemCodeOf(error: Error): string | undefined {
  return 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
