import { freshSlot, type GatewayAccount } from './accounts.js';
import { unixSeconds } from './clock.js';
import type { Gateway } from './gateway.js';
import { vlanOf, type Client, type Session } from './lan.js';
import { refuse } from './refusal.js';

export interface Credentials {
  code?: string;
  userId?: string;
  password?: string;
}

export function identify({ accounts }: Gateway, { code, userId, password }: Credentials): GatewayAccount {
  if (code) return accounts.withCode(code) ?? refuse(159);
  if (!userId) refuse(1, 'code, or userid and password');
  if (!password) refuse(153);
  const account = accounts.withUserId(userId);
  return account?.password === password ? account : refuse(160);
}

/** Without an account, this is a login on the SID alone. */
export function logIn(gateway: Gateway, client: Client, account?: GatewayAccount): Session {
  checkPlace(gateway, client);
  if (account) checkAccount(gateway, client, account);
  return gateway.sessions.start(client, account);
}

export function logInAgain(gateway: Gateway, client: Client): Session {
  const account = client.lastAccount ?? refuse(166);
  if (account.deleted || !account.plan.relogin) refuse(165);
  return logIn(gateway, client, account);
}

function checkPlace(gateway: Gateway, client: Client): void {
  const isFull = (limit: number | undefined, isHere: (other: Client) => boolean): boolean =>
    limit !== undefined &&
    gateway.lan.all().filter((other) => other !== client && isHere(other) && gateway.sessions.of(other)).length >=
      limit;

  const location = gateway.lan.location(client.location);
  if (location?.access === 'closed') refuse(155);
  if (gateway.blacklist.has(client.mac)) refuse(156);
  if (isFull(location?.maxLogins, (other) => other.location === client.location)) refuse(157);
  if (isFull(gateway.vlans.get(vlanOf(client.ppli))?.maxLogins, (other) => other.ppli === client.ppli)) refuse(157);
}

function checkAccount(gateway: Gateway, client: Client, account: GatewayAccount): void {
  const { clock, lan, sessions } = gateway;
  const now = unixSeconds(clock.now());
  if (gateway.blacklist.has(account.userId)) refuse(156);
  if (!account.enabled) refuse(161);
  if (now < (account.validFrom ?? 0) || now >= (account.validUntil ?? Infinity)) refuse(162);
  if (account.hours && !isBetween(clock.local().hour, account.hours)) refuse(163);
  if (account.loginLimit && account.loginCount >= (account.loginMax ?? Infinity)) refuse(164);
  if (account.onlyMac && account.onlyMac.toUpperCase() !== client.mac) refuse(167);
  if (account.allowedLoginZone && account.allowedLoginZone !== lan.location(client.location)?.zone) {
    refuse(151, 'not in this zone');
  }

  const held = account.slots.find(({ mac }) => mac === client.mac);
  if (!held && account.slots.length >= account.sharingMax) refuse(152);
  const slot = held ?? freshSlot(account, client.mac, clock.steady());
  if (sessions.msLeft(slot, sessions.of(client)) === 0) refuse(168);
  if (slot.bytesLeft === 0 && account.plan.whenVolumeSpent === 'logout') refuse(168);
}

function isBetween(hour: number, [from, until]: [number, number]): boolean {
  return from <= until ? hour >= from && hour < until : hour >= from || hour < until;
}
