import { type Arguments, exactlyOne, matching, whole } from './arguments.js';
import { InvalidArgument } from './errors.js';
import type { Sender } from './sender.js';

/** With neither field, it names the entry for "no VLAN". */
export interface VlanKey {
  vlan?: string | number;
  ppli?: string;
}

export interface Vlan {
  name: string | undefined;
  description: string | undefined;
  group: string | undefined;
  maxLogins: number | undefined;
  accessControl: string[];
}

export interface VlanChange extends VlanKey {
  name?: string;
  group?: string;
  /** Blank clears it. */
  description?: string;
  maxLogins?: number | 'unlimited';
}

export class Vlans {
  constructor(private readonly sender: Sender) {}

  /** `vlan_get` */
  async get(key: VlanKey = {}): Promise<Vlan> {
    const reply = await this.sender.send('vlan_get', keyArguments(key));
    return {
      name: reply.text('name'),
      description: reply.text('description'),
      group: reply.text('vlangroup'),
      maxLogins: reply.number('maxlogins'),
      accessControl: reply.list('accesscontrol'),
    };
  }

  /** `vlan_update` */
  async update({ vlan, ppli, name, group, description, maxLogins }: VlanChange): Promise<void> {
    if ((name ?? group ?? description ?? maxLogins) === undefined) {
      throw new InvalidArgument('name, group, description or maxLogins', 'is required');
    }
    if (name !== undefined && !vlan && !ppli) throw new InvalidArgument('name', 'cannot be changed for "no VLAN"');
    await this.sender.send('vlan_update', {
      ...keyArguments({ vlan, ppli }),
      name: matching('name', name, /\S/, 'more than blanks'),
      vlangroup: matching('group', group, /\S/, 'more than blanks'),
      description,
      maxlogins: maxLogins === 'unlimited' ? '' : whole('maxLogins', maxLogins),
    });
  }
}

function keyArguments({ vlan, ppli }: VlanKey): Arguments {
  if (vlan !== undefined || ppli !== undefined) exactlyOne({ vlan, ppli });
  return { vlan, ppli };
}
