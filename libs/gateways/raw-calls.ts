import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { Sites } from '#libs/sites';
import { Gateways } from './gateways.js';
import { answerOf } from './trouble.js';

const HIDDEN = '(hidden)';
const SECRET_KEY = /api_password|secret/i;
/** Whatever else these modules return may be a secret: `sid_get` repeats all that the walled garden gave `auth_init`. */
const GUARDED_MODULES = ['sid_get', 'auth_init', 'api_password_get'];
const PLAIN_KEY = /^(op|version|result|resultcode|sid|client_mac|client_ip|ppli|vlan|location_index|successURL)$/;

/** Any module of a site's gateway, under the gateway's own names, for an engineer to try. */
@Injectable()
export class RawCalls {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly gateways: Gateways,
    private readonly audit: Audit,
  ) {}

  /** The reply's fields, with the gateway's secrets hidden. */
  async call(actor: Actor, slug: string, op: string, args: Record<string, string>): Promise<Record<string, string>> {
    const site = await this.sites.get(actor, slug, 'sites.connect');
    await this.db.write((tx) =>
      this.audit.record(tx, actor, {
        action: 'gateway.called',
        siteId: site.id,
        subject: `site:${site.slug}`,
        details: { op, arguments: Object.keys(args) },
      }),
    );
    const { fields } = await answerOf(this.gateways.at(site).call(op, args));

    const { apiPassword, secret } = this.sites.secretsOf(site);
    const secrets = [apiPassword, secret ?? apiPassword].flatMap((each) => [each, encodeURIComponent(each)]);
    const shown = (key: string, value: string): string =>
      SECRET_KEY.test(key) || (GUARDED_MODULES.includes(op) && !PLAIN_KEY.test(key))
        ? HIDDEN
        : secrets.reduce((text, each) => text.replaceAll(each, HIDDEN), value);
    return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, shown(key, value)]));
  }
}
