import {
  GatewayRefused,
  GatewayUnreachable,
  InnGateError,
  InvalidArgument,
  NotAnInnGate,
  UntrustedCertificate,
  WrongApiPassword,
} from '#libs/inngate';
import { Invalid, Problem, Unavailable } from '#libs/problems';

/** A failed call in an engineer's words. It holds no secret. */
export interface Trouble {
  detail: string;
  remedy: string;
}

const ALLOW_LIST = "On the gateway, add Foyer's address, as the gateway sees it, under Settings > API > HTTP.";

function unreachableRemedy({ reason, systemCode }: GatewayUnreachable): string {
  if (reason === 'tls-failed') {
    return 'Old firmware speaks only TLS 1.0: switch on legacy TLS for this site. If this port serves plain HTTP, correct the address.';
  }
  if (systemCode === 'ENOTFOUND' || systemCode === 'EAI_AGAIN') {
    return "The name does not resolve from Foyer's server. Correct it, or use the gateway's IP address.";
  }
  if (systemCode === 'ECONNREFUSED') {
    return "Nothing listens at this address. Check the port and, behind NAT, the router's port forward.";
  }
  return `Check that the gateway is on, that this is its WAN address, and that no firewall stands between. ${ALLOW_LIST}`;
}

export function troubleOf(error: InnGateError): Trouble {
  if (error instanceof GatewayUnreachable) return { detail: error.message, remedy: unreachableRemedy(error) };
  if (error instanceof UntrustedCertificate) {
    return {
      detail: `The gateway shows a certificate that this site does not trust, with the SHA-256 fingerprint ${error.fingerprintSha256}.`,
      remedy:
        "Make sure that it is the gateway's own, then confirm it on the site's Gateway page, or set gateway.certificateSha256.",
    };
  }
  if (error instanceof WrongApiPassword) {
    return {
      detail: 'The gateway refused the API password.',
      remedy: 'Give this site the password that the gateway has under Settings > API > HTTP.',
    };
  }
  if (error instanceof NotAnInnGate) {
    return {
      detail: `Something answers at this address, but not as an InnGate's API does (${error.reason}).`,
      remedy: `${ALLOW_LIST} If it is there already, check that the address is the gateway's.`,
    };
  }
  return { detail: error.message, remedy: "Look for the cause in the gateway's /log/php/php.log." };
}

/** The gateway's failure as a value. Anything else is a fault of ours, and is thrown. */
export async function attempt<T>(call: Promise<T>): Promise<T | InnGateError> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof InnGateError) return error;
    throw error;
  }
}

/** For a call that a staff member is waiting for: the gateway's failure becomes a problem that they can read. */
export async function answerOf<T>(call: Promise<T>): Promise<T> {
  const outcome = await attempt(call);
  if (!(outcome instanceof InnGateError)) return outcome;
  if (outcome instanceof InvalidArgument) throw new Invalid({ '': outcome.message });
  if (outcome instanceof GatewayRefused) throw new Problem(409, 'gateway-refused', outcome.message);
  const { detail, remedy } = troubleOf(outcome);
  throw new Unavailable(`${detail} ${remedy}`, { cause: outcome });
}
