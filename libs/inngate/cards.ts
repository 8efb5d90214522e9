import { type Arguments, matching, required, whole } from './arguments.js';
import { NotAnInnGate, OutcomeUnknown } from './errors.js';
import type { Reply } from './reply.js';
import { ResultCode } from './result-codes.js';
import type { CallOptions, Sender } from './sender.js';

export interface PayflowCharge {
  merchant: { host: string; port?: number; vendorId: string; password: string; partner: string; userId?: string };
  /** `expiry` is `MMYY`. */
  card: { number: string; expiry: string; securityCode?: string; name?: string; street?: string; postalCode?: string };
  /** A decimal, passed on as written: the gateway's unit is undocumented, and Payflow's own form is `12.50`. */
  amount: string;
  invoice?: string;
  timeoutSeconds?: number;
}

export interface PayflowResult {
  approved: boolean;
  /** Payflow's `RESULT`. */
  result: number;
  /** Payflow's `PNREF`. */
  reference: string | undefined;
  message: string | undefined;
  authorizationCode: string | undefined;
  /** `CVV2MATCH`, `AVSADDR`, `AVSZIP` and the rest, as sent. */
  checks: Record<string, string>;
}

const OP = 'cc_payflowpro_post';
const declined = (code: number, reply: Reply): boolean =>
  code === ResultCode.ModuleFailed && reply.number('RESULT') !== undefined;

export class Cards {
  constructor(private readonly sender: Sender) {}

  /** `cc_payflowpro_post`. A decline is a result; a charge that could not run is refused. The card travels in the URL. */
  async charge(charge: PayflowCharge, options?: CallOptions): Promise<PayflowResult> {
    const reply = await this.sender.send(OP, chargeArguments(charge), { ...options, accept: declined });
    const result = reply.number('RESULT');
    if (result === undefined) throw new OutcomeUnknown(OP, new NotAnInnGate('malformed'));
    return {
      approved: result === 0,
      result,
      reference: reply.text('PNREF'),
      message: reply.text('RESPMSG'),
      authorizationCode: reply.text('AUTHCODE'),
      checks: reply.others(['RESULT', 'PNREF', 'RESPMSG', 'AUTHCODE']),
    };
  }
}

function chargeArguments({ merchant, card, amount, invoice, timeoutSeconds }: PayflowCharge): Arguments {
  const digits = required('card.number', card.number).replace(/[ -]/g, '');
  return {
    paymentserver_host: required('merchant.host', merchant.host),
    paymentserver_port: whole('merchant.port', merchant.port, 1, 65535),
    vendor_id: required('merchant.vendorId', merchant.vendorId),
    vendor_password: required('merchant.password', merchant.password),
    partner: required('merchant.partner', merchant.partner),
    user_id: merchant.userId,
    cc_number: matching('card.number', digits, /^\d{12,19}$/, '12 to 19 digits'),
    cc_expiry: matching('card.expiry', required('card.expiry', card.expiry), /^(?:0[1-9]|1[0-2])\d\d$/, 'MMYY'),
    cc_csc: matching('card.securityCode', card.securityCode, /^\d{3,4}$/, '3 or 4 digits'),
    cc_name: card.name,
    cc_street: card.street,
    cc_postalcode: card.postalCode,
    amount: matching('amount', required('amount', amount), /^\d+(?:\.\d{1,3})?$/, 'a decimal, such as 12.50'),
    invoice,
    timeout: whole('timeoutSeconds', timeoutSeconds, 1),
  };
}
