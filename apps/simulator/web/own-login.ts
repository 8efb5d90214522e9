import type { Device } from '../device.js';
import type { GatewayAccount } from '../gateway/accounts.js';
import type { Gateway } from '../gateway/gateway.js';
import { identify, logIn } from '../gateway/login.js';
import type { GatewayPlan } from '../gateway/plans.js';
import { Refusal, refuse } from '../gateway/refusal.js';
import { randomText } from '../modules/credentials.js';
import { reachPms } from '../modules/pms-guests.js';
import { notice, redirectOnLoopback, type Outcome, type Page } from './pages.js';
import { internetPath } from './walled-garden.js';

type Form = Record<string, string>;

/** `/login/main.ant`, the gateway's own login processor, which admits a guest without asking any server. */
export function processOwnLogin(gateway: Gateway, device: Device, form: Form): Outcome {
  const { ownLogins, ownLoginSuccessUrl } = gateway.settings;
  if (!ownLogins) return notice(403, 'Switched off', "The gateway's own login methods are switched off.");
  try {
    if (form.c === 'cc' && !form.card) return cardPage(chosenPlan(gateway, form), device);
    if (form.c !== 'cc' && form.c !== 'proc') return loginPage(gateway, device);
    const { userId, code } = admit(gateway, device, form);
    if (!ownLoginSuccessUrl) return { redirect: internetPath(device) };
    const query = new URLSearchParams({ ip: device.ip, mac: device.mac, userid: userId, vlan: device.vlan, code });
    return redirectOnLoopback(
      `${ownLoginSuccessUrl}${ownLoginSuccessUrl.includes('?') ? '&' : '?'}${query.toString()}`,
    );
  } catch (error) {
    if (error instanceof Refusal) return loginPage(gateway, device, `${error.message} (${error.code})`);
    throw error;
  }
}

function admit(gateway: Gateway, device: Device, form: Form): GatewayAccount {
  const enter = (account: GatewayAccount): GatewayAccount => {
    logIn(gateway, device.client, account);
    return account;
  };
  const enterOn = (plan: GatewayPlan, creator: string): GatewayAccount =>
    enter(gateway.accounts.add(plan, { creator, code: randomText(10) }) ?? refuse(98));

  switch (form.c === 'cc' ? 'cc' : form.p) {
    case 'code':
      return enter(identify(gateway, { code: form.code || refuse(159) }));
    case 'local':
      return enter(identify(gateway, { userId: form.uid || refuse(160), password: form.pwd }));
    case 'complimentary':
      return enterOn(gateway.plans.all().find((plan) => priceOf(plan) === 0) ?? refuse(110), 'complimentary');
    case 'pms': {
      const plan = chosenPlan(gateway, form);
      reachPms(gateway);
      const guests = gateway.pms.guests(form.uid ?? '');
      const guest = guests.find(({ name }) => name.toLowerCase() === form.pwd?.toLowerCase()) ?? refuse(160);
      if (guest.noPost && priceOf(plan)) refuse(151, 'the room takes no charges');
      const account = enterOn(plan, 'pms');
      if (priceOf(plan)) gateway.pms.post(guest, { amount: priceOf(plan), description: plan.name, mac: device.mac });
      return account;
    }
    case 'cc': {
      const plan = chosenPlan(gateway, form);
      if (form.card !== 'approved') refuse(151, 'the card was declined');
      const account = enterOn(plan, 'cc');
      gateway.cardCharges.push({ reference: account.code, minorUnits: priceOf(plan), invoice: '', lastDigits: '' });
      return account;
    }
    default:
      return refuse(110, 'p is not complimentary, code, local, pms or cc');
  }
}

const priceOf = (plan: GatewayPlan): number => Math.round(Number(plan.price) * 100);

function chosenPlan({ plans }: Gateway, form: Form): GatewayPlan {
  return plans.withId(Number(form.plan)) ?? refuse(401);
}

function cardPage(plan: GatewayPlan, { mac }: Device): Page {
  return { view: 'own-login', title: 'Pay by card', data: { mac, plan } };
}

function loginPage({ plans }: Gateway, { mac }: Device, error?: string): Page {
  const data = { mac, error, plans: plans.all() };
  return { view: 'own-login', title: "The gateway's own login", status: error ? 422 : 200, data };
}
