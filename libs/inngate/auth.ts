import { isIP } from 'node:net';
import { type Arguments, atLeastOne, choice, exactlyOne, macAddress, required, sessionId, whole } from './arguments.js';
import { InvalidArgument, NotAnInnGate, OutcomeUnknown } from './errors.js';
import type { MacAddress } from './mac-address.js';
import { type RadiusGrant, readRadiusGrant } from './radius.js';
import type { Reply } from './reply.js';
import type { CallOptions, Sender } from './sender.js';

/** The four zero-config variables, by which the gateway knows a device that has no SID. */
export interface Device {
  mac: string;
  ip: string;
  ppli: string;
  locationIndex: number;
}

/** Either `code`, or `userId` and `password`. */
export interface Credentials {
  userId?: string;
  password?: string;
  code?: string;
}

export interface InitParams extends Device {
  /** Forces a fresh SID. A flood of them can overload the gateway. */
  newSid?: boolean;
  secret?: string;
  /** Kept with the SID. `login-x`, `logout-x` and `update-x` become input `x` of that module. */
  extras?: Record<string, string>;
}

/** Takes either `sid` or `device`. */
export interface LoginParams extends Credentials {
  sid?: string;
  device?: Device;
  secret?: string;
  mode?: 'login' | 'relogin';
  publicIp?: boolean;
}

export interface SeenDevice {
  mac: MacAddress | undefined;
  ip: string | undefined;
  ppli: string | undefined;
  vlan: string | undefined;
}

export interface Login extends SeenDevice {
  sid: string | undefined;
  /** The page that the device asked for last. */
  requestedUrl: string | undefined;
  /** The page that it asked for first. */
  preloginUrl: string | undefined;
  /** Whether a public address was given, if one was asked for. */
  publicIp: boolean | undefined;
}

export interface Logout {
  sid: string | undefined;
  mac: MacAddress | undefined;
  /** If false, the device is probably out all the same. */
  accounted: boolean | undefined;
}

export class Auth {
  constructor(private readonly sender: Sender) {}

  /** `auth_init`: makes a SID, as the gateway's walled-garden rule does. */
  async init(params: InitParams): Promise<SeenDevice & { sid: string }> {
    const own = { ...deviceArguments(params), new_sid: params.newSid ? 1 : undefined };
    const clash = Object.keys(params.extras ?? {}).find((name) => Object.hasOwn(own, name));
    if (clash) throw new InvalidArgument('extras', `must not be named ${clash}`);

    const reply = await this.sender.send('auth_init', { secret: params.secret, ...params.extras, ...own });
    const sid = reply.text('sid');
    if (!sid) throw new OutcomeUnknown('auth_init', new NotAnInnGate('malformed'));
    return { sid, ...seenDevice(reply) };
  }

  /** `auth_login`: lets a device online. */
  async login(params: LoginParams, options?: CallOptions): Promise<Login> {
    const { sid, device, userId, password, code } = params;
    exactlyOne({ sid, device });
    if (code || userId) exactlyOne({ code, userId });
    const args = {
      sid: sessionId(sid),
      ...(device && deviceArguments(device)),
      mode: choice('mode', params.mode, ['login', 'relogin']),
      userid: userId,
      password,
      code,
      secret: params.secret,
      publicip: params.publicIp ? 1 : undefined,
    };
    const reply = await this.sender.send('auth_login', args, options);
    return {
      sid: reply.text('sid'),
      ...seenDevice(reply),
      requestedUrl: reply.text('requestedURL'),
      preloginUrl: reply.text('preloginURL'),
      publicIp: reply.flag('publicip'),
    };
  }

  /** `auth_logout` */
  async logout({ mac, sid }: { mac?: string; sid?: string }): Promise<Logout> {
    exactlyOne({ mac, sid });
    const reply = await this.sender.send('auth_logout', { sid: sessionId(sid), client_mac: macAddress(mac) });
    return { sid: reply.text('sid'), mac: reply.mac('client_mac'), accounted: reply.flag('accounting') };
  }

  /** `auth_update`: overwrites a running session's time. Whether a volume is set or added is undocumented. */
  async update(params: { mac: string; durationMinutes?: number; volumeBytes?: number }): Promise<void> {
    const { mac, durationMinutes, volumeBytes } = params;
    atLeastOne({ durationMinutes, volumeBytes });
    await this.sender.send('auth_update', {
      client_mac: macAddress(required('mac', mac)),
      duration: whole('durationMinutes', durationMinutes),
      volume: whole('volumeBytes', volumeBytes),
    });
  }

  /** `auth_authenticate`: verifies credentials, and lets nobody online. */
  async authenticate(
    { userId, password, code, mode }: Credentials & { mode?: 'local' | 'radius' },
    options?: CallOptions,
  ): Promise<{ radius: RadiusGrant }> {
    exactlyOne({ code, userId });
    const args = { userid: userId, password, code, mode: choice('mode', mode, ['local', 'radius']) };
    const reply = await this.sender.send('auth_authenticate', args, options);
    return { radius: readRadiusGrant(reply.text('radiusattrs')) };
  }
}

function deviceArguments({ mac, ip, ppli, locationIndex }: Device): Arguments {
  if (!isIP(ip)) throw new InvalidArgument('ip', 'must be an IP address');
  return {
    client_mac: macAddress(required('mac', mac)),
    client_ip: ip,
    ppli: required('ppli', ppli),
    location_index: whole('locationIndex', required('locationIndex', locationIndex)),
  };
}

function seenDevice(reply: Reply): SeenDevice {
  return {
    mac: reply.mac('client_mac'),
    ip: reply.text('client_ip'),
    ppli: reply.text('ppli'),
    vlan: reply.text('vlan'),
  };
}
