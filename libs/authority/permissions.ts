export const roles = ['owner', 'manager', 'desk', 'auditor'] as const;
export type Role = (typeof roles)[number];

const everyone = roles;
const frontOfHouse = ['owner', 'manager', 'desk'] as const;
const backOffice = ['owner', 'manager', 'auditor'] as const;
const managers = ['owner', 'manager'] as const;
const owners = ['owner'] as const;

/** Who may do what. Each holds only at the actor's own sites. */
export const permissions = {
  /** One's own password, second factor and dashboard. */
  'account.use': everyone,
  'sites.view': everyone,
  'sites.manage': managers,
  /** Add or archive a site, and set its gateway's address and secrets. */
  'sites.connect': owners,
  'brands.view': everyone,
  'brands.manage': managers,
  'plans.view': everyone,
  'plans.manage': managers,
  'vouchers.view': everyone,
  'vouchers.see-codes': frontOfHouse,
  'vouchers.manage': managers,
  'members.view': everyone,
  'members.manage': managers,
  'guests.view': everyone,
  /** Extend, disconnect, free a device, reset a member's password. */
  'guests.help': frontOfHouse,
  'devices.block': managers,
  'sales.view': everyone,
  'sales.make': frontOfHouse,
  'sales.refund': managers,
  'reports.view': backOffice,
  'audit.view': backOffice,
  'staff.view': backOffice,
  'staff.manage': managers,
  'keys.manage': managers,
  /** Webhooks, payment keys, alerts and the chain's security policy. */
  'chain.manage': owners,
  'privacy.manage': owners,
} as const satisfies Record<string, readonly Role[]>;

export type Permission = keyof typeof permissions;

export function roleMay(role: Role, permission: Permission): boolean {
  return (permissions[permission] as readonly Role[]).includes(role);
}
