import { isIPv4 } from 'node:net';
import type { Gateway } from '../gateway/gateway.js';
import { isMac, vlanOf, type Client, type Session, type SidRecord } from '../gateway/lan.js';
import { identify, logIn, logInAgain, type Credentials } from '../gateway/login.js';
import { refuse } from '../gateway/refusal.js';
import { Arguments, type Fields, type Modules } from './module.js';

const ZERO_CONFIG = ['client_mac', 'client_ip', 'location_index', 'ppli'];
const NOT_EXTRAS = [...ZERO_CONFIG, 'new_sid', 'sid', 'vlan', 'version', 'result', 'resultcode'];

export const authModules: Modules = {
  auth_init(args, gateway) {
    const { mac, ...place } = zeroConfig(args, 102);
    const fresh = args.text('new_sid') === '1' || !gateway.quirks.sidReused;
    return describe(gateway.lan.issueSid(gateway.join(mac, place), args.except(NOT_EXTRAS), fresh));
  },

  sid_get(args, { lan }) {
    const record = lan.sid(args.required('sid')) ?? refuse(105);
    return { ...describe(record), location_index: record.location, ...record.extras };
  },

  auth_login(given, gateway) {
    const { lan, quirks } = gateway;
    const sid = given.text('sid');
    const known = sid === undefined ? undefined : (lan.sid(sid) ?? refuse(1, 'sid'));
    const args = withExtras(given, known, 'login-');
    const client = lan.present(known?.client.mac ?? zeroConfig(args, 90).mac) ?? refuse(150, 'not on the LAN');
    if (known?.extras.secret && known.extras.secret !== args.text('secret')) refuse(158);

    const session = admit(args, gateway, client, known !== undefined);
    const record = known ?? lan.sid(client.sids.at(-1) ?? '') ?? lan.issueSid(client, {}, true);
    if (quirks.sidSpentByLogin) lan.forgetSids(client);
    const wantsPublicIp = quirks.publicIpOnLogin && args.text('publicip') === '1';
    return {
      requestedURL: client.lastUrl,
      preloginURL: client.firstUrl,
      publicip: wantsPublicIp ? (grantPublicIp(session) ? 'ok' : 'error') : undefined,
      ...describe(record),
    };
  },

  auth_logout(args, { lan, sessions, quirks }) {
    const sid = args.text('sid');
    const mac = sid ? lan.sid(sid)?.client.mac : args.mac();
    const client = lan.present(mac ?? refuse(1, 'sid or client_mac')) ?? refuse(122);
    if (!sessions.of(client) && quirks.idleLogoutCode) refuse(quirks.idleLogoutCode, 'not logged in');
    sessions.end(client);
    client.lastAccount = undefined;
    return { accounting: quirks.logoutAccounting, sid: sid ?? client.sids.at(-1) ?? '', client_mac: client.mac };
  },

  auth_update(given, { lan, sessions, quirks }) {
    const client = lan.present(given.mac() ?? refuse(1, 'client_mac'));
    const args = withExtras(given, lan.sid(client?.sids.at(-1) ?? ''), 'update-');
    const minutes = args.integer('duration');
    const bytes = args.integer('volume');
    if (minutes === undefined && bytes === undefined) refuse(1, 'duration or volume');
    const session = (client && sessions.of(client)) ?? refuse(98, 'the device is not logged in');
    if (bytes !== undefined) {
      const { slot } = session;
      if (slot?.bytesLeft === undefined) refuse(98, 'the plan counts no volume');
      slot.bytesLeft = quirks.volumeUpdate === 'adds' ? slot.bytesLeft + bytes : bytes;
    }
    if (minutes !== undefined) sessions.setMinutes(session, minutes);
    return {};
  },

  auth_authenticate(args, gateway) {
    const { code, userId, password } = credentials(args);
    if (args.oneOf('mode', ['local', 'radius']) !== 'radius') {
      identify(gateway, { code, userId, password });
      return {};
    }
    const attributes = code
      ? (gateway.radius.verify(code, code) ?? refuse(159))
      : (gateway.radius.verify(userId ?? refuse(1, 'userid'), password ?? refuse(153)) ?? refuse(160));
    const pairs = Object.entries(attributes).map(([name, value]) => `${name}=${value}`);
    return { radiusattrs: pairs.join('|') };
  },

  publicip_get(args, { lan, sessions }) {
    const sid = args.text('sid');
    if (!sid) args.required('ppli');
    const client = sid ? (lan.sid(sid) ?? refuse(4)).client : lan.present(args.mac() ?? refuse(1, 'client_mac'));
    const session = (client && sessions.of(client)) ?? refuse(98, 'the device is not logged in');
    return grantPublicIp(session) ? {} : refuse(98, 'the plan allows no public IP');
  },
};

function admit(args: Arguments, gateway: Gateway, client: Client, bySid: boolean): Session {
  if (args.oneOf('mode', ['login', 'relogin']) === 'relogin') return logInAgain(gateway, client);
  const given = credentials(args);
  const onSidAlone = bySid && gateway.quirks.sidAloneAdmits && !given.code && !given.userId;
  return logIn(gateway, client, onSidAlone ? undefined : identify(gateway, given));
}

function credentials(args: Arguments): Credentials {
  return { code: args.text('code'), userId: args.text('userid'), password: args.text('password') };
}

function zeroConfig(args: Arguments, badInput: number): { mac: string; ip: string; location: number; ppli: string } {
  const [mac = '', ip = '', location = '', ppli = ''] = ZERO_CONFIG.map((name) => args.required(name));
  if (!isMac(mac)) refuse(badInput, 'client_mac');
  if (!isIPv4(ip)) refuse(badInput, 'client_ip');
  if (!/^\d{1,9}$/.test(location)) refuse(badInput, 'location_index');
  if (!/^[a-z]+\d+(\.\d{1,4})?$/.test(ppli)) refuse(badInput, 'ppli');
  return { mac, ip, location: Number(location), ppli };
}

/** An extra of `auth_init` such as `login-code` becomes the input `code`. The call's own arguments win. */
function withExtras(args: Arguments, record: SidRecord | undefined, prefix: string): Arguments {
  const extras = Object.entries(record?.extras ?? {}).filter(([name]) => name.startsWith(prefix));
  if (extras.length === 0) return args;
  const inputs = Object.fromEntries(extras.map(([name, value]) => [name.slice(prefix.length), value]));
  return new Arguments({ ...inputs, ...args.values });
}

function grantPublicIp(session: Session): boolean {
  session.publicIp = (session.account?.plan.publicIp ?? 'off') !== 'off';
  return session.publicIp;
}

function describe({ sid, client, ip, ppli }: SidRecord): Fields {
  return { sid, client_mac: client.mac, client_ip: ip, ppli, vlan: vlanOf(ppli) };
}
