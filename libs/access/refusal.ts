import { GatewayRefused, InnGateError, ResultCode } from '#libs/inngate';
import type { Values } from '#libs/languages';

/** Why a guest may not go online. The guest reads the message `refusal.<reason>.<method>`, or else `refusal.<reason>`. */
export class Refusal {
  constructor(
    readonly reason: string,
    readonly details: {
      /** For the message's placeholders. */
      values?: Values;
      /** Times for the message's placeholders, which the guest reads in the site's zone. */
      times?: Record<string, number>;
      /** How long until another try can work. */
      waitMs?: number;
      /** The hotel's equipment is at fault, not the guest. */
      outage?: boolean;
      gatewayCode?: number;
      /** For staff: never shown to the guest. */
      cause?: string;
    } = {},
  ) {}
}

const faultsOfTheHotel: Record<number, string> = {
  [ResultCode.AuthenticationError]: 'gateway-error',
  [ResultCode.LocationFull]: 'location-full',
  [ResultCode.VolumeAccountingUnavailable]: 'gateway-error',
  [ResultCode.ModuleFailed]: 'gateway-error',
};

const verdictsOnTheGuest: Record<number, string> = {
  [ResultCode.MissingArgument]: 'stale-sid',
  [ResultCode.UnknownSid]: 'stale-sid',
  [ResultCode.Rejected]: 'gateway-rejected',
  [ResultCode.TooManyDevices]: 'gateway-device-limit',
  [ResultCode.LocationAllowsNoLogin]: 'location-closed',
  [ResultCode.UserBlacklisted]: 'blocked',
  [ResultCode.AccountDisabled]: 'gateway-rejected',
  [ResultCode.NotAtThisHour]: 'not-at-this-hour',
  [ResultCode.LoginCountUsedUp]: 'gateway-used-up',
  [ResultCode.NoReloginCookieData]: 'sign-in-again',
  [ResultCode.NoReloginCookie]: 'sign-in-again',
  [ResultCode.NotForThisDevice]: 'wrong-device',
  [ResultCode.TimeOrVolumeUsedUp]: 'gateway-used-up',
};

/** What a failed gateway call means for the guest. Any other error is a fault in Foyer, and is thrown on. */
export function refusalFor(error: unknown): Refusal {
  if (!(error instanceof InnGateError)) throw error;
  const cause = error.message;
  if (!(error instanceof GatewayRefused)) {
    const mayPass = error.kind === 'unreachable' || error.kind === 'outcome-unknown';
    return new Refusal(mayPass ? 'gateway-down' : 'gateway-misconfigured', { outage: true, cause });
  }
  const verdict = ['auth_login', 'sid_get'].includes(error.op) ? verdictsOnTheGuest[error.code] : undefined;
  // The codes that remain (110, 153, 158 to 160, 162) speak of the secret or of an account that Foyer has just made.
  const reason = verdict ?? faultsOfTheHotel[error.code] ?? 'gateway-misconfigured';
  return new Refusal(reason, { outage: !verdict, gatewayCode: error.code, cause });
}
