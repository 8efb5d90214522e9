import { isIP } from 'node:net';
import { z } from 'zod';

function isAddressOrRange(text: string): boolean {
  const [address = '', bits, ...rest] = text.split('/');
  const family = isIP(address);
  if (family === 0) return ['loopback', 'linklocal', 'uniquelocal'].includes(text);
  return (
    rest.length === 0 && (bits === undefined || (/^[1-9]\d*$/.test(bits) && Number(bits) <= (family === 4 ? 32 : 128)))
  );
}

const trustedProxies = z.string().transform((text, context): boolean | number | string[] => {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true' ? 1 : false;
  if (/^\d+$/.test(text)) return Number(text);
  const proxies = text.split(/[\s,]+/).filter(Boolean);
  if (!proxies.every(isAddressOrRange)) {
    context.addIssue('must be true, false, a number of proxies, or their addresses and ranges separated by commas');
  }
  return proxies;
});

const origin = z
  .url({ protocol: /^https?$/, error: 'must be an address such as https://wifi.example.com', abort: true })
  .refine((text) => new URL(text).href === `${new URL(text).origin}/`, 'must have no path, query or user name')
  .transform((text) => new URL(text).origin);

const port = z
  .string()
  .refine((text) => /^\d+$/.test(text) && Number(text) <= 65535, 'must be a port number, from 0 to 65535')
  .transform(Number);

const mailbox = z
  .string()
  .regex(/^([^<>\p{Cc}]*<[^\s<>@]+@[^\s<>@]+>|[^\s<>@]+@[^\s<>@]+)$/u, 'must be like "Hotels <wifi@example.com>"')
  .transform((text): { name?: string; address: string } => {
    const [, name, address = text] = /^"?(.*?)"?\s*<(.+)>$/.exec(text) ?? [];
    return { name: name || undefined, address };
  });

/** Each key is read from the environment as FOYER_ and its name in capitals: `publicUrl` is FOYER_PUBLIC_URL. */
export const settingRules = z.object({
  host: z.union([z.ipv6(), z.hostname()], 'must be an IP address or a host name').default('0.0.0.0'),
  port: port.default(3000),
  publicUrl: origin.optional(),
  dataDir: z.string().default('./data'),
  databaseUrl: z.url({ protocol: /^postgres(ql)?$/, error: 'must be a postgres:// address' }).optional(),
  secretKey: z.string().min(32, 'must have 32 characters or more').optional(),
  tlsCert: z.string().optional(),
  tlsKey: z.string().optional(),
  trustProxy: trustedProxies.default(false),
  smtpUrl: z.url({ protocol: /^smtps?$/, hostname: /./, error: 'must be an smtp:// or smtps:// address' }).optional(),
  mailFrom: mailbox.optional(),
  stripeApiUrl: origin.default('https://api.stripe.com'),
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'], 'must be debug, info, warn, error or silent')
    .default('info'),
});
