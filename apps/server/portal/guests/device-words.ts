import type { OwnDevice } from '#libs/guests';
import type { MacAddress } from '#libs/inngate';
import type { GuestCall } from '../guest-call.js';

/** Keeps `4F:2A` in its order within right-to-left text. */
const leftToRight = (text: string): string => `\u2066${text}\u2069`;

export function describeDevice({ language, site }: GuestCall, device: OwnDevice, asking: MacAddress): object {
  const { handle, mac, isOnline, lastLoginAt } = device;
  return {
    handle,
    name:
      mac === asking
        ? language.say('devices.this')
        : language.say('devices.other', { ending: leftToRight(mac.slice(-5)) }),
    state: language.say(isOnline ? 'devices.online' : 'devices.offline', {
      time: language.dateTime(lastLoginAt, site.timeZone),
    }),
  };
}
