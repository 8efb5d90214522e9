/** The documented values of `resultcode`. Decide by these, never by the gateway's prose. */
export const ResultCode = {
  Ok: 0,
  /** From `auth_login`, also what a stale SID can produce. */
  MissingArgument: 1,
  WrongApiPassword: 2,
  UnknownModule: 3,
  PublicIpUnknownSid: 4,
  BadValue: 90,
  ModuleFailed: 98,
  BadInitInput: 102,
  UnknownSid: 105,
  AuthenticationMisconfigured: 110,
  DeviceNotOnLan: 122,
  NoSidMade: 141,
  AuthenticationError: 150,
  /** From `auth_authenticate`: the RADIUS server does not know this gateway or its shared secret. */
  Rejected: 151,
  TooManyDevices: 152,
  PasswordMissing: 153,
  LocationAllowsNoLogin: 155,
  UserBlacklisted: 156,
  LocationFull: 157,
  WrongSecret: 158,
  BadCode: 159,
  BadUserOrPassword: 160,
  AccountDisabled: 161,
  OutsideAccountDates: 162,
  NotAtThisHour: 163,
  LoginCountUsedUp: 164,
  NoReloginCookieData: 165,
  NoReloginCookie: 166,
  NotForThisDevice: 167,
  TimeOrVolumeUsedUp: 168,
  VolumeAccountingUnavailable: 169,
  NoRadiusLicence: 170,
  LogoutFailed: 190,
  UnknownVlan: 341,
  UnknownPlan: 401,
} as const;

const names = new Map<number, string>(Object.entries(ResultCode).map(([name, code]) => [code, name]));

export function resultCodeName(code: number): string | undefined {
  return names.get(code);
}
