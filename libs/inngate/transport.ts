import type { GatewayUnreachable, NotAnInnGate, UntrustedCertificate } from './errors.js';

export interface TransportRequest {
  /** Path and query. It holds secrets: never log it. */
  path: string;
  /** Whether sending it twice does no harm. */
  repeatable: boolean;
  /** Covers waiting for a connection, connecting, and the whole answer. */
  deadlineMs: number;
  maxBytes: number;
}

export interface Answer {
  status: number;
  /** The `Date` header. */
  date: string | undefined;
  body: Buffer;
}

export interface NoAnswer {
  failure: GatewayUnreachable | UntrustedCertificate | NotAnInnGate;
  /** Whether any of the request may have reached the gateway. */
  sent: boolean;
}

/** Carries one GET to the gateway. It follows no redirect, and returns its failures rather than throwing them. */
export interface Transport {
  send(request: TransportRequest): Promise<Answer | NoAnswer>;
  /** Fails the calls that are queued and not yet sent. It is called when the circuit opens. */
  dropWaiting?(): void;
  /** Lets the calls under way finish, and refuses new ones. */
  close(): Promise<void>;
}
