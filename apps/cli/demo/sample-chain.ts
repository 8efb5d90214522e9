import { readFileSync } from 'node:fs';
import type { INestApplication } from '@nestjs/common';
import { ApiKeys } from '#libs/api-keys';
import { Actor } from '#libs/authority';
import { Clock, newToken, packageFile, Settings } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Staff } from '#libs/staff';
import { startSimulator, type Simulator } from '../../simulator/index.js';
import type { StripeStandIn } from '../../simulator/stripe/index.js';
import { hotels, MEMBER, PASSWORD, plans, staff, type SampleHotel } from './samples.js';

type Call = <Reply>(method: string, path: string, body?: object) => Promise<Reply>;

export interface SampleChain {
  url: string;
  hotels: (SampleHotel & { gateway: Simulator })[];
  /** Unused, and good at both hotels. */
  codes: string[];
}

const demo = Actor.system('demo');

async function restApi(app: INestApplication, url: string): Promise<Call> {
  const { key } = await app.get(ApiKeys).create(demo, { name: 'Sample set-up', role: 'owner', siteIds: null });
  return async <Reply>(method: string, path: string, body?: object) => {
    const isPicture = body instanceof Buffer;
    const headers = {
      authorization: `Bearer ${key}`,
      'content-type': isPicture ? 'image/svg+xml' : 'application/json',
    };
    const response = await fetch(`${url}/api/v1${path}`, {
      method,
      headers,
      body: isPicture ? body : body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
    return (text && JSON.parse(text)) as Reply;
  };
}

async function openHotel(
  call: Call,
  { slug, site, brand, taxPercent }: SampleHotel,
  url: string,
  clock: Clock,
): Promise<Simulator> {
  const secrets = { apiPassword: newToken(), secret: newToken() };
  const successUrl = `${url}/login/${slug}`;
  const gateway = await startSimulator({
    ...secrets,
    name: site.name,
    timeZone: site.timeZone,
    successUrl,
    now: () => clock.now(),
    recordCalls: false,
  });
  const { apiUrl, certificateSha256, loginUrl } = gateway;
  await call('POST', '/brands', { slug, name: site.name, landingUrl: gateway.internetUrl, ...brand });
  for (const use of ['logo', 'background']) {
    await call(
      'PUT',
      `/brands/${slug}/pictures/${use}`,
      readFileSync(packageFile('views', 'demo', `${slug}-${use}.svg`)),
    );
  }
  await call('POST', '/sites', {
    slug,
    ...site,
    brand: slug,
    gateway: { url: apiUrl, certificateSha256, loginUrl, ...secrets },
  });
  await call('PATCH', `/sites/${slug}/receipts`, {
    taxPercent,
    taxName: 'VAT',
    footer: 'A sample. No money was paid.',
  });
  await call('PATCH', `/sites/${slug}/pms`, { messages: true, bill: true, expressCheckOut: true });
  return gateway;
}

/** Sets the chain up through the REST API, as an integrator's script would. */
export async function openSampleChain(app: INestApplication, stripe: StripeStandIn): Promise<SampleChain> {
  const url = app.get(Settings).publicUrl;
  const call = await restApi(app, url);
  for (const plan of plans) await call('POST', '/plans', plan);
  const opened: SampleChain['hotels'] = [];
  for (const hotel of hotels) opened.push({ ...hotel, gateway: await openHotel(call, hotel, url, app.get(Clock)) });

  const { secretKey, webhookSecret } = stripe.openAccount(
    (await call<{ webhookUrl: string }>('GET', '/stripe-keys')).webhookUrl,
  );
  await call('PUT', '/stripe-keys', { secretKey, webhookSecret });
  for (const { slug } of hotels)
    await call('PATCH', `/sites/${slug}/shop`, { payment: 'stripe', plans: ['day', 'fast', 'week'] });
  await call('PUT', '/sign-up', { allowed: true, plan: 'standard' });
  await call('POST', '/members', {
    username: 'sample',
    name: 'Sample Member',
    email: MEMBER,
    password: PASSWORD,
    plan: 'week',
  });

  for (const { role, site } of staff) {
    const siteIds = await app.get(Sites).scopeOf(site === undefined ? null : [site]);
    await app
      .get(Staff)
      .create(demo, { email: `${role}@example.com`, name: `Sample ${role}`, role, siteIds }, PASSWORD);
  }

  const batch = await call<{ id: string }>('POST', '/voucher-batches', {
    name: 'Sample vouchers',
    plan: 'day',
    count: 24,
  });
  const { items } = await call<{ items: { code: string }[] }>('GET', `/voucher-batches/${batch.id}/vouchers?limit=3`);
  return { url, hotels: opened, codes: items.map(({ code }) => code) };
}
