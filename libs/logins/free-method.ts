import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import { Plans } from '#libs/plans';
import { Clock } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { dayAt, methodsAt } from '#libs/sites';
import { LoginMethod, type Attempt, type Verdict } from './login-method.js';
import { LoginMethods } from './login-methods.js';
import { Surges } from './surges.js';

/** Accept the terms and get a plan, once for each device and day at a site. */
@Injectable()
export class FreeMethod extends LoginMethod {
  override readonly isWeak = true;

  constructor(
    methods: LoginMethods,
    private readonly plans: Plans,
    private readonly surges: Surges,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    super('free', methods);
  }

  async check({ visit: { site, device } }: Attempt): Promise<Verdict> {
    const plan = await this.plans.find(methodsAt(site, device.locationIndex).free?.plan ?? '');
    if (plan?.archivedAt !== null)
      return new Refusal('method-not-offered', { outage: true, cause: 'The free plan is archived.' });
    const today = dayAt(site, this.clock.now());
    return {
      method: 'free',
      holder: `free:${this.keyring.digest('free-pass', `${site.id} ${device.mac} ${today}`).slice(0, 22)}`,
      plan: { ...plan, devices: 1 },
      siteIds: [site.id],
      claim: async (tx, pass) => void (pass || (await this.surges.count(tx, site, 'free-passes'))),
    };
  }
}
