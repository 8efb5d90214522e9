import { GatewayRefused, UntrustedCertificate, WrongApiPassword, type InnGateError } from '#libs/inngate';
import { Language } from '#libs/languages';
import { MINUTE } from '#libs/runtime';
import type { Site } from '#libs/sites';
import type { Finding } from './finding.js';
import { troubleOf } from './trouble.js';

const FACTORY_PASSWORD = 'admin';

export function failure(check: string, error: InnGateError): Finding {
  return { check, status: 'failed', ...troubleOf(error) };
}

/** What one call shows of the way to the gateway, up to the point where it failed, if it did. */
export function connectionFindings(site: Site, apiPassword: string, error?: InnGateError): Finding[] {
  const reached: Finding = { check: 'reachability', status: 'ok', detail: `${site.gateway.url} answers.` };
  if (error instanceof UntrustedCertificate) return [reached, failure('certificate', error)];
  if (error instanceof WrongApiPassword) return [reached, certificateFinding(site), failure('password', error)];
  if (error && !(error instanceof GatewayRefused)) return [failure('reachability', error)];
  return [reached, certificateFinding(site), passwordFinding(apiPassword)];
}

function certificateFinding({ gateway }: Site): Finding {
  const check = 'certificate';
  if (gateway.url.startsWith('https:')) {
    const detail = gateway.certificateSha256 ? 'It is the pinned one.' : 'A trusted authority vouches for it.';
    return { check, status: 'ok', detail };
  }
  return {
    check,
    status: 'warning',
    detail: 'There is none: over plain HTTP, the API password travels in clear.',
    remedy: 'Use an https address, unless the whole way runs through a VPN or a tunnel.',
  };
}

function passwordFinding(apiPassword: string): Finding {
  const check = 'password';
  if (apiPassword !== FACTORY_PASSWORD) return { check, status: 'ok', detail: 'The gateway accepts it.' };
  return {
    check,
    status: 'warning',
    detail: 'The gateway accepts it, but it is weak.',
    remedy: 'Set a long random one under Settings > API > HTTP, in the walled-garden rule, and for this site.',
  };
}

export function clockFinding(offsetMs: number): Finding {
  const check = 'clock';
  if (offsetMs === 0) return { check, status: 'ok', detail: "The offset from Foyer's is under 2 seconds." };
  const detail = `The gateway's is ${Language.of('en').duration(Math.abs(offsetMs))} ${offsetMs > 0 ? 'ahead of' : 'behind'} Foyer's.`;
  if (Math.abs(offsetMs) < MINUTE) return { check, status: 'ok', detail };
  return {
    check,
    status: 'warning',
    detail: `${detail} Foyer allows for this offset, but the gateway's own logs and room charges carry the wrong time.`,
    remedy: "Give the gateway an NTP server, and check the clock of Foyer's server.",
  };
}
