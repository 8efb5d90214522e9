import type { Site } from '#libs/sites';

const ALWAYS = ['auth_init', 'sid_get', 'auth_login', 'auth_logout', 'auth_update', 'device_status', 'plan_get_all'];
const FOR_ACCOUNTS = ['account_add', 'account_get', 'account_get_all', 'account_update', 'account_delete'];
const FOR_RADIUS = ['auth_authenticate'];
const FOR_ROOMS = ['pms_guest_status', 'pms_post', 'pms_billing_log'];

/** The API modules without which some login at this site would fail. */
export function neededModules({ gateway, methods, locations }: Site): string[] {
  const offered = [methods, ...locations.map((location) => location.methods)];
  return [
    ...ALWAYS,
    ...(gateway.admission === 'account' ? FOR_ACCOUNTS : []),
    ...(offered.some((each) => each?.radius) ? FOR_RADIUS : []),
    ...(offered.some((each) => each?.room) ? FOR_ROOMS : []),
  ];
}
