import type { Device } from '../device.js';
import type { Gateway } from '../gateway/gateway.js';
import { logInAgain } from '../gateway/login.js';
import type { Quirks } from '../gateway/quirks.js';
import { Refusal } from '../gateway/refusal.js';
import { describeDevice } from './console.js';
import { notice, redirectOnLoopback, type Outcome } from './pages.js';

export const internetPath = ({ mac }: Device): string => `/internet?mac=${mac}`;

/** The device asks for a page: it gets it, or is caught. */
export function browse(gateway: Gateway, device: Device): Outcome {
  if (device.online) return { view: 'internet', title: 'You are online', data: describeDevice(gateway, device) };
  const { ip, mac, vlan, wants } = device;
  return { redirect: `/login.init?${new URLSearchParams({ ip, mac, vlan, requested_url: wants }).toString()}` };
}

/** The pre-login URL. */
export function startLogin(gateway: Gateway, device: Device): Outcome {
  const { reloginFirst, successUrl } = gateway.settings;
  if (reloginFirst && comesBack(gateway, device)) return { redirect: internetPath(device) };
  const sid = gateway.catchInWalledGarden(device.client);
  if (successUrl) return redirectOnLoopback(withSid(successUrl, sid, gateway.quirks));
  const text = 'The gateway caught the device, but has no login page to send it to. Set a success URL. The SID is:';
  return notice(200, 'No login page is set', text, sid);
}

function comesBack(gateway: Gateway, device: Device): boolean {
  try {
    logInAgain(gateway, device.client);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

function withSid(successUrl: string, sid: string, { sidParameter, successUrlQuery }: Quirks): string {
  const base = successUrlQuery === 'dropped' ? successUrl.replace(/\?.*/, '') : successUrl;
  const joint = successUrlQuery === 'kept' && base.includes('?') ? '&' : '?';
  return `${base}${joint}${encodeURIComponent(sidParameter)}=${sid}`;
}
