import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { guardedLookup } from '#libs/addresses';
import { InnGate, readCertificate, type CallReport, type Certificate, type InnGateOptions } from '#libs/inngate';
import { Clock } from '#libs/runtime';
import { Sites, type GatewaySettings, type Site } from '#libs/sites';

interface Line {
  site: Site;
  settings: string;
  client: InnGate;
  secret: string | undefined;
}

/** One client for each site, with its own connections, deadline and circuit breaker, so that a sick hotel slows no other. */
@Injectable()
export class Gateways implements OnApplicationShutdown {
  private readonly lines = new Map<string, Line>();
  private readonly listeners: ((site: Site, call: CallReport) => void)[] = [];

  constructor(
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  /** Ask again for each piece of work: a change to the site's gateway settings closes the old client. */
  at(site: Site): InnGate {
    return this.line(site).client;
  }

  /** What `auth_login` must repeat of the gateway's `auth_init`. */
  loginSecret(site: Site): string | undefined {
    return this.line(site).secret;
  }

  /**
   * Lends a client for one look at the gateway as it is now: a full handshake, and no circuit breaker that is already
   * open. Its failures do not count against the client that guests use.
   */
  async afresh<T>(site: Site, work: (client: InnGate) => Promise<T>): Promise<T> {
    const client = this.open(site, this.sites.secretsOf(site).apiPassword);
    try {
      return await work(client);
    } finally {
      await client.close();
    }
  }

  /** The certificate that the gateway shows, trusted or not. Nothing but the handshake is sent. */
  certificateOf(site: Site): Promise<Certificate> {
    return readCertificate(endpointOf(site.gateway));
  }

  /** Tells of every call that this process makes. */
  listen(listener: (site: Site, call: CallReport) => void): void {
    this.listeners.push(listener);
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([...this.lines.values()].map(({ client }) => client.close()));
  }

  private line(site: Site): Line {
    const line = this.lines.get(site.id);
    if (line?.site === site) return line;
    const settings = JSON.stringify([site.gateway, site.sealedSecrets]);
    if (line?.settings === settings) return Object.assign(line, { site });

    void line?.client.close();
    const { apiPassword, secret } = this.sites.secretsOf(site);
    const client = this.open(site, apiPassword, (call) => this.listeners.forEach((listener) => listener(site, call)));
    const opened = { site, settings, client, secret: secret ?? undefined };
    this.lines.set(site.id, opened);
    return opened;
  }

  private open({ gateway }: Site, apiPassword: string, onCall?: (call: CallReport) => void): InnGate {
    return new InnGate({
      ...endpointOf(gateway),
      certificateSha256: gateway.certificateSha256 ?? undefined,
      apiPassword,
      now: () => this.clock.now(),
      onCall,
    });
  }
}

function endpointOf({
  url,
  ca,
  legacyTls,
}: GatewaySettings): Pick<InnGateOptions, 'url' | 'ca' | 'legacyTls' | 'lookup'> {
  return { url, ca: ca ?? undefined, legacyTls, lookup: guardedLookup };
}
