import type { GuestCall } from './guest-call.js';

const COOKIE = /(?:^|;\s*)foyer_code=([\w-]+)/;
const KEPT_SECONDS = 600;

/**
 * A voucher's QR code has no SID, so the browser must go round by the gateway, which drops the query. A cookie brings
 * the code back. Where cookies fail, the guest gets the same form, empty.
 */
export function keepScannedCode(call: GuestCall, code: string): void {
  setCookie(call, Buffer.from(code.slice(0, 100)).toString('base64url'), KEPT_SECONDS);
}

export function scannedCode({ fields, request }: GuestCall): string | undefined {
  const kept = COOKIE.exec(request.headers.cookie ?? '')?.[1];
  return fields.code ?? (kept && Buffer.from(kept, 'base64url').toString());
}

export function forgetScannedCode(call: GuestCall): void {
  if (COOKIE.test(call.request.headers.cookie ?? '')) setCookie(call, '', 0);
}

function setCookie({ reply, request, site }: GuestCall, value: string, seconds: number): void {
  const secure = request.protocol === 'https' ? '; Secure' : '';
  void reply.header(
    'set-cookie',
    `foyer_code=${value}; Path=/login/${site.slug}; Max-Age=${seconds}; HttpOnly; SameSite=Lax${secure}`,
  );
}
