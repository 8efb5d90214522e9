import { Injectable } from '@nestjs/common';
import { Audit, changes } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Looks } from '#libs/brands';
import { Caches, Database } from '#libs/database';
import { Plans } from '#libs/plans';
import { Conflict, found, Invalid } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import { Site } from './site.js';
import type { Methods, NewSite, SiteChanges } from './site-input.js';
import { Sites } from './sites.js';

/** The slugs of the plans that these methods give, each with the path of the field that names it. */
function plansNamedBy(path: string, { room, radius, free }: Methods = {}): [path: string, slug: string | undefined][] {
  return [
    ...(room?.plans ?? []).map((slug): [string, string] => [`${path}.room.plans`, slug]),
    [`${path}.radius.plan`, radius?.plan],
    [`${path}.free.plan`, free?.plan],
  ];
}

/** Adds and changes sites. Saving never calls the gateway. */
@Injectable()
export class SiteRegister {
  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly looks: Looks,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async create(actor: Actor, input: NewSite): Promise<Site> {
    actor.requireAt('sites.connect', null);
    await this.checkReferences(input);
    await this.createAll(actor, [input]);
    return this.sites.named(input.slug);
  }

  /** Adds all of these sites, whose references were checked, or none. */
  async createAll(actor: Actor, inputs: readonly NewSite[]): Promise<void> {
    actor.requireAt('sites.connect', null);
    const additions = inputs.map(({ gateway: { apiPassword, secret, ...gateway }, ...fields }) => ({
      after: { ...fields, gateway },
      sealedSecrets: this.sites.sealSecrets({ apiPassword, secret }),
    }));
    await this.db.write(async (tx) => {
      for (const { after, sealedSecrets } of additions) {
        const site: Site = { ...after, id: newId(), sealedSecrets, createdAt: this.clock.now(), archivedAt: null };
        if (!(await tx.insertIfNew(Site, site)))
          throw new Conflict(`There is already a site with the slug ${site.slug}.`);
        await this.audit.record(tx, actor, {
          action: 'site.created',
          siteId: site.id,
          subject: `site:${site.slug}`,
          details: { after },
        });
      }
      await this.caches.changed(tx, 'sites');
    });
  }

  async update(actor: Actor, slug: string, { gateway, ...fields }: SiteChanges): Promise<Site> {
    const { id, brand } = await this.sites.get(actor, slug, gateway ? 'sites.connect' : 'sites.manage');
    // A site may keep a brand that has since been archived.
    await this.checkReferences({ ...fields, brand: fields.brand === brand ? undefined : fields.brand });
    return this.change(actor, id, 'site.updated', (site) => {
      const keepsOwnPrices = !fields.plans && Object.values(site.plans).some(({ price }) => price !== undefined);
      if (keepsOwnPrices && (fields.currency ?? site.currency) !== site.currency) {
        throw new Invalid({ currency: `This site has prices of its own in ${site.currency}. Clear them first.` });
      }
      return { ...fields, ...(gateway && this.changedGateway(site, gateway)) };
    });
  }

  async setArchived(actor: Actor, slug: string, archived: boolean): Promise<Site> {
    const { id } = await this.sites.get(actor, slug, 'sites.connect');
    return this.change(actor, id, archived ? 'site.archived' : 'site.restored', () => ({
      archivedAt: archived ? this.clock.now() : null,
    }));
  }

  async checkReferences({ brand, methods, locations = [], plans = {} }: Omit<SiteChanges, 'gateway'>): Promise<void> {
    if (brand && (await this.looks.brand(brand))?.archivedAt !== null) {
      throw new Invalid({ brand: `There is no brand ${brand}, or it is archived.` });
    }
    const named = [
      ...plansNamedBy('methods', methods),
      ...locations.flatMap((location, position) => plansNamedBy(`locations.${position}.methods`, location.methods)),
      ...Object.keys(plans).map((slug) => ['plans', slug] as const),
    ];
    for (const [path, slug] of named) {
      if (slug && (await this.plans.find(slug))?.slug !== slug)
        throw new Invalid({ [path]: `There is no plan ${slug}.` });
    }
  }

  private changedGateway(
    site: Site,
    { apiPassword, secret, ...settings }: NonNullable<SiteChanges['gateway']>,
  ): Partial<Site> {
    // Otherwise whoever can edit a site could have Foyer deliver the stored password to a server of their own.
    if (settings.url !== undefined && settings.url !== site.gateway.url && apiPassword === undefined) {
      throw new Invalid({ 'gateway.apiPassword': 'Give the API password again when you change the address.' });
    }
    const gateway = { ...site.gateway, ...changes(site.gateway, settings).after };
    if (apiPassword === undefined && secret === undefined) return { gateway };
    const kept = this.sites.secretsOf(site);
    const secrets = {
      apiPassword: apiPassword ?? kept.apiPassword,
      secret: secret === undefined ? kept.secret : secret,
    };
    return { gateway, sealedSecrets: this.sites.sealSecrets(secrets) };
  }

  private change(actor: Actor, id: string, action: string, decide: (site: Site) => Partial<Site>): Promise<Site> {
    return this.db.write(async (tx) => {
      await tx.lock(`site:${id}`);
      const site = found(await tx.findOneBy(Site, { id }), 'site');
      const { sealedSecrets, ...visible } = decide(site);
      const details = { ...changes(site, visible), secretsChanged: sealedSecrets !== undefined };
      await tx.update(Site, { id }, { ...visible, sealedSecrets });
      await this.audit.record(tx, actor, { action, siteId: id, subject: `site:${site.slug}`, details });
      await this.caches.changed(tx, 'sites');
      return { ...site, ...details.after, sealedSecrets: sealedSecrets ?? site.sealedSecrets };
    });
  }
}
