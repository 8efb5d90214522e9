import { type Arguments, encodeArguments, encodeValue, identifier, whole } from './arguments.js';
import type { CircuitBreaker, Health } from './circuit-breaker.js';
import { type FailureKind, GatewayUnreachable, NotAnInnGate, OutcomeUnknown } from './errors.js';
import type { GatewayClock } from './gateway-clock.js';
import type { Reply } from './reply.js';
import { ResultCode } from './result-codes.js';
import type { NoAnswer, Transport } from './transport.js';
import { readVerdict, refusalOf, type Verdict } from './verdict.js';

export interface CallReport {
  op: string;
  durationMs: number;
  outcome: 'ok' | Exclude<FailureKind, 'invalid-argument'>;
}

export interface CallOptions {
  /** Replaces the client's deadline for this call. */
  deadlineMs?: number;
}

export interface SendOptions extends CallOptions {
  /** Picks the refusals that are answers in their own right, and are returned rather than thrown. */
  accept?: (code: number, reply: Reply) => boolean;
}

interface SenderParts {
  apiPassword: string;
  deadlineMs: number;
  transport: Transport;
  breaker: CircuitBreaker;
  clock: GatewayClock;
  onCall: ((report: CallReport) => void) | undefined;
}

/** Every other module, known or not, is taken to change something. */
const READS = new Set(
  `account_get account_get_all api_module api_modules api_password_get api_version auth_authenticate browser data_get
   data_get_keys data_get_names device_status plan_get_all plan_get_id pms_bill_retrieve pms_billing_log
   pms_guest_status pms_message_get pms_post_check pms_room_status sid_get vlan_get`.split(/\s+/),
);
const UNPAGED = new Set(['account_get_all', 'data_get_keys', 'data_get_names', 'pms_billing_log']);
const MEBIBYTE = 2 ** 20;
/** A longer timer overflows, and fires at once. */
export const MAX_DEADLINE_MS = 2 ** 31 - 1;

/** The one road to the gateway: it turns a module and its arguments into a reply or a typed error. */
export class Sender {
  readonly clock: GatewayClock;
  readonly #parts: SenderParts;
  readonly #credentials: string;

  constructor(parts: SenderParts) {
    this.clock = parts.clock;
    this.#parts = parts;
    this.#credentials = `&api_password=${encodeValue('apiPassword', parts.apiPassword)}`;
  }

  async send(op: string, args: Arguments = {}, options?: SendOptions): Promise<Reply> {
    const path = `/api/?op=${identifier('op', op)}${this.#credentials}${encodeArguments(args)}`;
    const deadlineMs = whole('deadlineMs', options?.deadlineMs, 1, MAX_DEADLINE_MS) ?? this.#parts.deadlineMs;
    const startedAt = performance.now();
    const result = await this.#exchange(op, path, deadlineMs, startedAt);

    if ('failure' in result) throw this.#failed(op, startedAt, errorOf(op, result));
    if (result.code !== ResultCode.Ok && !options?.accept?.(result.code, result.reply)) {
      throw this.#failed(op, startedAt, refusalOf(op, result, args, this.#parts.apiPassword));
    }
    this.#parts.onCall?.({ op, durationMs: performance.now() - startedAt, outcome: 'ok' });
    return result.reply;
  }

  /** The clock to write these times by. If no reply has told the gateway's time yet, one cheap read does. */
  async clockFor(...times: unknown[]): Promise<GatewayClock> {
    if (!this.clock.consulted && times.some((time) => time instanceof Date)) {
      await this.send('api_version', {}, { accept: (code) => code !== ResultCode.WrongApiPassword });
    }
    return this.clock;
  }

  async #exchange(op: string, path: string, deadlineMs: number, startedAt: number): Promise<Verdict | NoAnswer> {
    const { breaker, transport } = this.#parts;
    const permit = breaker.permit();
    if (!permit) return { failure: new GatewayUnreachable('circuit-open'), sent: false };

    let health: Health = 'unknown';
    try {
      const maxBytes = UNPAGED.has(op) ? 32 * MEBIBYTE : MEBIBYTE;
      const answer = await transport.send({ path, repeatable: READS.has(op), deadlineMs, maxBytes });
      if ('failure' in answer) {
        health = healthAfter(answer);
        return answer;
      }
      const verdict = readVerdict(op, answer);
      if (verdict instanceof NotAnInnGate) {
        health = 'sick';
        return { failure: verdict, sent: true };
      }
      health = 'well';
      this.clock.observe(answer.date, performance.now() - startedAt);
      return verdict;
    } finally {
      breaker.record(permit, health);
      if (health === 'sick' && breaker.state === 'open') transport.dropWaiting?.();
    }
  }

  #failed<E extends { kind: CallReport['outcome'] }>(op: string, startedAt: number, error: E): E {
    this.#parts.onCall?.({ op, durationMs: performance.now() - startedAt, outcome: error.kind });
    return error;
  }
}

function errorOf(op: string, { failure, sent }: NoAnswer): NoAnswer['failure'] | OutcomeUnknown {
  const mayHaveHappened = sent && !READS.has(op) && failure.kind !== 'untrusted-certificate';
  return mayHaveHappened ? new OutcomeUnknown(op, failure) : failure;
}

/** An untrusted certificate never opens the circuit, which would hide the fingerprint that mends it. */
function healthAfter({ failure }: NoAnswer): Health {
  if (failure.kind === 'untrusted-certificate') return 'unknown';
  return failure.reason === 'queue-full' || failure.reason === 'closed' ? 'unknown' : 'sick';
}
