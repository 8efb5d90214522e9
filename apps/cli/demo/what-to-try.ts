import { Clock } from '#libs/runtime';
import type { SampleChain } from './sample-chain.js';
import { departureAt } from './sample-history.js';
import { MEMBER, PASSWORD, staff } from './samples.js';

export function whatToTry({ url, hotels, codes }: SampleChain, inboxUrl: string): string {
  const atHotels = hotels.map(({ site, guests, gateway }) => {
    // The simulator takes a browser for the device that joined last.
    gateway.connect();
    const rooms = guests.map(({ room, name }) => `${room} ${name}`).join(', ');
    return `  ${site.name}
    Open      ${gateway.internetUrl}
    Rooms     ${rooms} (leaving ${departureAt(site, new Clock())})
    Gateway   ${gateway.lanUrl}  (play another device, see who is online, cause faults)`;
  });
  return `
Be a guest: open a page, be caught by the hotel's simulated gateway, and sign in.

${atHotels.join('\n\n')}

  At either hotel
    Vouchers  ${codes.join('   ')}
    Member    ${MEMBER}, password ${PASSWORD}
    Or buy Wi-Fi on the pretend checkout, or sign up. The mail lands at ${inboxUrl}

Be staff: sell a voucher at the desk, or find your login in the audit log.

    Open      ${url}/admin
    Sign in   ${staff.map(({ role }) => `${role}@example.com`).join(', ')}
    Password  ${PASSWORD}

All of it is sample data, and none is kept. Ctrl+C ends the demo.`;
}
