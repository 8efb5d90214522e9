const MAX_LENGTH = 1000;

/** What phones and laptops fetch to learn whether they are online. None of them is a page that a person wanted. */
const PROBE_HOSTS =
  /(^|\.)(captive\.apple\.com|appleiphonecell\.com|itools\.info|ibook\.info|airport\.us|thinkdifferent\.us|msftconnecttest\.com|msftncsi\.com|detectportal\.firefox\.com|nmcheck\.gnome\.org|network-test\.debian\.org|networkcheck\.kde\.org|antlabs\.com)$|^(connectivity-?check|conncheck|captive-?portal|detectportal)\./;
const PROBE_PATHS =
  /\/(gen(erate)?_?204|(hotspot-detect|success|wifistub)\.html|(connecttest|ncsi|success|check_network_status)\.txt|login\.init)$/;

/** The page that the gateway reported, if it is one to which a guest may be sent. */
export function onwardUrl(reported: string | undefined): string | undefined {
  const url = reported && reported.length <= MAX_LENGTH ? URL.parse(reported) : null;
  if (
    !url ||
    !['http:', 'https:'].includes(url.protocol) ||
    url.username ||
    url.password ||
    url.href.length > MAX_LENGTH
  )
    return undefined;
  return PROBE_HOSTS.test(url.hostname.replace(/\.$/, '')) || PROBE_PATHS.test(url.pathname.toLowerCase())
    ? undefined
    : url.href;
}
