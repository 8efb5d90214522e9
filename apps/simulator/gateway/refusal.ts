const PROSE: Record<number, string> = {
  1: 'More input arguments required',
  2: 'Incorrect api_password',
  3: 'Incorrect op',
  4: 'Unknown sid',
  90: 'Argument values incorrect',
  98: 'The module failed',
  102: 'Invalid input',
  105: 'Unknown sid',
  110: 'The authentication type is misconfigured',
  122: 'The MAC address is not on the LAN',
  141: 'No sid could be made',
  150: 'Authentication error',
  151: 'Authentication rejected',
  152: 'Too many devices share the account',
  153: 'The password is missing',
  155: 'The location allows no login',
  156: 'The user is blacklisted',
  157: 'The location is full',
  158: 'Wrong secret',
  159: 'Invalid access code',
  160: 'Invalid user or password',
  161: 'The account is disabled',
  162: 'The account is outside its dates',
  163: 'The account is not valid at this hour',
  164: 'The login count is used up',
  165: 'No re-login data',
  166: 'No re-login cookie',
  167: 'The account is not for this device',
  168: 'The time or volume is used up',
  169: 'Volume accounting is unavailable',
  170: 'No RADIUS licence',
  190: 'Logout failed',
  341: 'Unknown VLAN',
  401: 'Unknown plan',
};

/** Ends a module with a result code other than 0. */
export class Refusal extends Error {
  constructor(
    readonly code: number,
    detail?: string,
    readonly fields: Record<string, string> = {},
  ) {
    super([PROSE[code] ?? 'Error', detail].filter(Boolean).join(': '));
  }
}

export function refuse(code: number, detail?: string): never {
  throw new Refusal(code, detail);
}
