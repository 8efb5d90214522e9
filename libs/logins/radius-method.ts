import { Injectable } from '@nestjs/common';
import { Refusal, refusalFor } from '#libs/access';
import { Gateways } from '#libs/gateways';
import { InvalidArgument, isRefusal, ResultCode, type RadiusGrant } from '#libs/inngate';
import { MEGABYTE } from '#libs/languages';
import { Plans, type PlanTerms } from '#libs/plans';
import { Keyring } from '#libs/secrets';
import { methodsAt } from '#libs/sites';
import { LoginMethod, type Attempt, type Verdict } from './login-method.js';
import { LoginMethods } from './login-methods.js';

/** The longest billing id that the gateway takes. */
const MAX_USER_LENGTH = 100;
const WRONG_CREDENTIALS = [
  ResultCode.BadValue,
  ResultCode.PasswordMissing,
  ResultCode.BadCode,
  ResultCode.BadUserOrPassword,
];
const withoutAPlan = {
  name: 'Wi-Fi',
  names: {},
  durationMinutes: 24 * 60,
  devices: 1,
  gatewayPlan: undefined,
  dataMegabytes: null,
};

/** The server's attributes, with the site's RADIUS plan for whatever they leave unsaid. */
function termsFor(
  { sessionTimeoutSeconds, planName, volumeBytes }: RadiusGrant,
  plan: PlanTerms | undefined,
): PlanTerms | undefined {
  const base = plan ?? withoutAPlan;
  const gatewayPlan = planName ?? base.gatewayPlan;
  if (gatewayPlan === undefined) return undefined;
  return {
    ...base,
    // Without the plan's slug, a site's own mapping of that plan cannot override the server's choice.
    slug: plan && planName === undefined ? plan.slug : '(radius)',
    gatewayPlan,
    durationMinutes: sessionTimeoutSeconds ? sessionTimeoutSeconds / 60 : base.durationMinutes,
    dataMegabytes: volumeBytes ? volumeBytes / MEGABYTE : base.dataMegabytes,
  };
}

/** Asks the site's own RADIUS server, through the gateway. It is the one method whose password leaves Foyer. */
@Injectable()
export class RadiusMethod extends LoginMethod {
  constructor(
    methods: LoginMethods,
    private readonly gateways: Gateways,
    private readonly plans: Plans,
    private readonly keyring: Keyring,
  ) {
    super('radius', methods);
  }

  override target({ visit, form }: Attempt): string {
    return `radius ${visit.site.id} ${form.username?.trim().toLowerCase()}`;
  }

  async check(attempt: Attempt): Promise<Verdict> {
    const { site, device } = attempt.visit;
    const [userId, password] = [attempt.form.username?.trim(), attempt.form.password];
    if (!userId || !password || userId.length > MAX_USER_LENGTH) return new Refusal('wrong-credentials');

    let grant: RadiusGrant;
    try {
      grant = (await this.gateways.at(site).auth.authenticate({ userId, password, mode: 'radius' })).radius;
    } catch (error) {
      if (error instanceof InvalidArgument) return new Refusal('wrong-credentials');
      const isWrong = isRefusal(error, ...WRONG_CREDENTIALS);
      return isWrong ? new Refusal('wrong-credentials', { gatewayCode: error.code }) : refusalFor(error);
    }

    const plan = termsFor(grant, await this.plans.find(methodsAt(site, device.locationIndex).radius?.plan ?? ''));
    if (!plan) {
      return new Refusal('gateway-misconfigured', {
        outage: true,
        cause: 'RADIUS named no gateway plan, and the site has no RADIUS plan.',
      });
    }
    const holder = `radius:${this.keyring.digest('radius-user', this.target(attempt)).slice(0, 22)}`;
    return { method: 'radius', holder, label: userId, plan, siteIds: [site.id], renewable: true };
  }
}
