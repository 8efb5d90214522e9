import type { Gateway, Vlan } from '../gateway/gateway.js';
import { vlanOf } from '../gateway/lan.js';
import { refuse } from '../gateway/refusal.js';
import { yesNo, type Arguments, type Modules } from './module.js';

const ACCESS_CONTROL = { listed: 'charged|local', blank: '', absent: undefined };

export const networkModules: Modules = {
  device_status(args, { lan, sessions }) {
    const client = lan.present(args.mac() ?? refuse(1, 'client_mac'));
    if (!client) return { connected: 'no' };
    const online = yesNo(sessions.of(client));
    return {
      connected: 'yes',
      failed_probes: client.failedProbes,
      internet_access: online,
      logged_in: online,
      client_ip: client.ip,
      ppli: client.ppli,
      vlan: vlanOf(client.ppli),
      vlan_moved: yesNo(client.vlanMoved),
      location_index: client.location,
      url: client.lastUrl,
    };
  },

  vlan_get(args, gateway) {
    const { name, description, group, maxLogins = '' } = namedVlan(args, gateway);
    const accesscontrol = ACCESS_CONTROL[gateway.quirks.vlanAccessControl];
    return { name, description, vlangroup: group, maxlogins: maxLogins, accesscontrol };
  },

  vlan_update(args, gateway) {
    if (!['name', 'vlangroup', 'description', 'maxlogins'].some((name) => args.has(name)))
      refuse(1, 'nothing to change');
    const vlan = namedVlan(args, gateway);
    if (args.has('name') && vlan === gateway.vlans.get('')) refuse(90, 'this entry cannot be renamed');
    const filled = (name: string, old: string): string =>
      args.has(name) ? (args.text(name) ?? refuse(90, name)) : old;
    Object.assign(vlan, {
      name: filled('name', vlan.name),
      group: filled('vlangroup', vlan.group),
      description: args.values.description ?? vlan.description,
      maxLogins: args.has('maxlogins') ? args.integer('maxlogins') : vlan.maxLogins,
    } satisfies Vlan);
    return {};
  },

  browser(args) {
    const agent = args.required('useragent');
    if (/Windows CE|Palm|PPC;/i.test(agent)) return { browser: 'pda' };
    return { browser: /iPhone|Android|Mobile|BlackBerry|Symbian|Nokia/i.test(agent) ? 'phone' : 'other' };
  },
};

function namedVlan(args: Arguments, { vlans }: Gateway): Vlan {
  return vlans.get(args.text('vlan') ?? vlanOf(args.text('ppli') ?? '')) ?? refuse(341);
}
