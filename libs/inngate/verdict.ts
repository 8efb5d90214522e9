import type { Arguments } from './arguments.js';
import { GatewayRefused, NotAnInnGate, WrongApiPassword } from './errors.js';
import { Reply } from './reply.js';
import { ResultCode } from './result-codes.js';
import type { Answer } from './transport.js';

export interface Verdict {
  reply: Reply;
  code: number;
}

const RESULT_CODES = /^\d+(?:\|\d+)*$/;
const SECRET_ARGUMENT = /password|secret|code|sid|^cc_/i;

/** The HTTP status of an error is undocumented, so the body decides. */
export function readVerdict(op: string, { status, body }: Answer): Verdict | NotAnInnGate {
  if (status >= 300 && status < 400) return new NotAnInnGate('redirect', status);
  try {
    const reply = new Reply(body);
    const code = resultCodeOf(op, reply);
    return code === undefined ? new NotAnInnGate('malformed', status) : { reply, code };
  } catch (error) {
    if (error instanceof NotAnInnGate) return new NotAnInnGate(error.reason, status);
    throw error;
  }
}

function resultCodeOf(op: string, reply: Reply): number | undefined {
  const written = reply.text('resultcode');
  if (written === '0') return ResultCode.Ok;
  if (written === undefined && op === 'pms_bill_checkout' && reply.text('op') === op) {
    return reply.text('result') === 'error' ? ResultCode.ModuleFailed : ResultCode.Ok;
  }
  if (written === undefined || !RESULT_CODES.test(written)) return undefined;
  // `account_add` may give one code for each account.
  const codes = written.split('|').map(Number);
  return codes.find((code) => code !== ResultCode.Ok) ?? ResultCode.Ok;
}

export function refusalOf(
  op: string,
  { reply, code }: Verdict,
  args: Arguments,
  apiPassword: string,
): GatewayRefused | WrongApiPassword {
  if (code === ResultCode.WrongApiPassword) return new WrongApiPassword();

  const secrets = Object.entries(args)
    .filter(([name, value]) => value && SECRET_ARGUMENT.test(name))
    .flatMap(([, value]) => String(value).split('|'))
    .concat(apiPassword, 'api_password=');
  const prose = reply.text('error');
  const quotesSecret = secrets.some((secret) => prose?.includes(secret) || prose?.includes(encodeURIComponent(secret)));
  return new GatewayRefused(op, code, quotesSecret ? undefined : prose);
}
