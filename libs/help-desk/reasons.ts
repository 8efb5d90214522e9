const askTheEngineer = 'Run the gateway check, or call whoever looks after the network.';

/** Refusals' reasons in staff's words: what happened, and what to do. */
const reasons: Record<string, [name: string, advice?: string]> = {
  'wrong-code': ['Unknown code', 'Compare what the guest types with the slip.'],
  'wrong-credentials': ['Wrong name, password or room', 'For a room, check the surname and the check-in in the PMS.'],
  'wrong-site': ['Not valid at this hotel', 'The guest needs access that is good here.'],
  throttled: ['Too many tries', 'The wait ends by itself, within 15 minutes.'],
  blocked: ['Device blocked', "If Foyer lists no block, it is on the gateway's own blacklist."],
  'too-many-devices': ['Device limit reached', 'The guest can swap on the sign-in page, or you can free a place.'],
  'swap-limit': ['No swap left for today', 'You can free a place, which uses no swap.'],
  'pass-expired': ['Time ran out', 'The guest needs more time or a new voucher.'],
  'pass-ended': ['Access was ended'],
  'data-used-up': ['Data used up', 'The guest needs another voucher.'],
  'sign-in-again': ['Must sign in again', 'Ask the guest to open any website and fill in the form.'],
  'stale-sid': ['Sign-in page expired', 'Ask the guest to turn Wi-Fi off and on, then open any website.'],
  interrupted: ['Login interrupted', 'Nothing was lost: ask the guest to try again.'],
  'method-not-offered': ['Method not offered there', 'That part of the hotel offers other ways to sign in.'],
  malformed: ['Unreadable form', 'Ask the guest to try again, or with another browser.'],
  'voucher-revoked': ['Voucher revoked'],
  'voucher-spent': ['Voucher used as a top-up'],
  'voucher-used': ['Top-up with a used voucher', 'A top-up needs an unused one.'],
  'top-up-differs': ['Top-up of another speed', 'The voucher is still unused, and works on the sign-in page.'],
  'voucher-not-sold': ['Voucher not sold yet'],
  'voucher-too-early': ['Voucher not valid yet'],
  'voucher-too-late': ['Voucher past its date'],
  'member-disabled': ['Member disabled'],
  'member-expired': ['Membership ended'],
  'members-busy': ['Too many member logins at once', 'Ask the guest to try again.'],
  'pms-down': ['PMS not answering', 'A voucher works meanwhile.'],
  'no-room-plan': ['No plan can be charged to the room', 'The PMS marks the guest NO POST. Sell a voucher instead.'],
  'charge-failed': ['Room charge failed', 'Nothing was charged. Sell a voucher, or have the guest try again.'],
  'stay-cap': ["Stay's charges at their cap", 'Sell a voucher instead.'],
  'wrong-booking': ['Wrong departure date', 'Check the date in the PMS.'],
  'not-in-room': ["Not on the room's own network", 'Ask the guest to try from the room.'],
  'gateway-down': ['Gateway not answering', askTheEngineer],
  'gateway-error': ['Gateway error', askTheEngineer],
  'gateway-misconfigured': ['Gateway not set up', askTheEngineer],
  'gateway-rejected': ['Gateway refused', askTheEngineer],
  'gateway-device-limit': ["Gateway's device limit", askTheEngineer],
  'gateway-used-up': ["Gateway's plan used up", "The gateway's own plan gives less than Foyer's."],
  'location-closed': ['Area closed to logins', 'The gateway allows no login in that area.'],
  'location-full': ['Area full', "That area has reached the gateway's limit of logins."],
  'not-at-this-hour': ['Not at this hour', 'The gateway limits the hours of that plan.'],
  'wrong-device': ['Account tied to another device', askTheEngineer],
};

export function reasonName(reason: string): string {
  return reasons[reason]?.[0] ?? reason.replaceAll('-', ' ').replace(/^./, (first) => first.toUpperCase());
}

export function adviceOn(reason: string): string | undefined {
  return reasons[reason]?.[1];
}
