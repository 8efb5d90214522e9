import type { GatewayPlan } from '#libs/inngate';
import { Language } from '#libs/languages';
import type { PlanTerms } from '#libs/plans';
import { MINUTE } from '#libs/runtime';
import { gatewayPlanAt, type Site } from '#libs/sites';
import type { Finding } from './finding.js';

type Fit = Omit<Finding, 'check'>;

const ELSE_MAP = 'or choose another gateway plan for it at this site';
const rate = new Intl.NumberFormat('en', { maximumFractionDigits: 1 });

function speed(bitsPerSecond: number | undefined): string {
  if (bitsPerSecond === undefined) return 'unlimited';
  return bitsPerSecond < 1e6
    ? `${rate.format(bitsPerSecond / 1e3)} kbit/s`
    : `${rate.format(bitsPerSecond / 1e6)} Mbit/s`;
}

export function speedOf({ downloadBitsPerSecond: down, uploadBitsPerSecond: up }: GatewayPlan): string {
  return down === undefined && up === undefined ? 'no speed limit' : `${speed(down)} down, ${speed(up)} up`;
}

function fitWithoutAccounts(plan: PlanTerms): Fit {
  if (plan.dataMegabytes === null)
    return { status: 'ok', detail: 'With sid-only admission the gateway sets the speed.' };
  return {
    status: 'failed',
    detail: 'It has a data allowance, which the gateway counts only for accounts.',
    remedy: "Set this site's admission to account, or remove the allowance.",
  };
}

function fitOn(plan: PlanTerms, gatewayPlan: GatewayPlan): Fit {
  const { name, type, volumeMegabytes, durationMinutes } = gatewayPlan;
  if (plan.dataMegabytes !== null && type !== 'stored_volume') {
    return {
      status: 'failed',
      detail: `It has a data allowance, but the gateway plan "${name}" is of the type ${type} and counts no bytes, so guests get unlimited data.`,
      remedy: `Make "${name}" a stored_volume plan on the gateway, ${ELSE_MAP}.`,
    };
  }
  const limit =
    (plan.dataMegabytes === null && volumeMegabytes !== undefined && `${volumeMegabytes} MB`) ||
    (durationMinutes !== undefined &&
      durationMinutes < plan.durationMinutes &&
      Language.of('en').duration(durationMinutes * MINUTE));
  if (!limit) return { status: 'ok', detail: `"${name}": ${speedOf(gatewayPlan)}.` };
  return {
    status: 'warning',
    detail: `The gateway plan "${name}" ends after ${limit}, which is less than this plan promises.`,
    remedy: `Lift that limit on the gateway, ${ELSE_MAP}.`,
  };
}

/** What `planFit` does not fail, without the cost of its words. */
export function canDeliver(site: Site, plan: PlanTerms, gatewayPlans: readonly GatewayPlan[]): boolean {
  if (site.gateway.admission === 'sid-only') return plan.dataMegabytes === null;
  const wanted = gatewayPlanAt(site, plan);
  return gatewayPlans.some(
    ({ name, type }) => name === wanted && (plan.dataMegabytes === null || type === 'stored_volume'),
  );
}

/** Whether a site's gateway, which has these plans of its own, can deliver a plan. */
export function planFit(site: Site, plan: PlanTerms, gatewayPlans: readonly GatewayPlan[]): Fit {
  if (site.gateway.admission === 'sid-only') return fitWithoutAccounts(plan);
  const wanted = gatewayPlanAt(site, plan);
  const gatewayPlan = gatewayPlans.find(({ name }) => name === wanted);
  if (gatewayPlan) return fitOn(plan, gatewayPlan);
  const names = gatewayPlans.map(({ name }) => `"${name}"`).join(', ') || 'none';
  return {
    status: 'failed',
    detail: `The gateway has no plan "${wanted}". It has ${names}.`,
    remedy: `Make a plan of exactly that name in the gateway's admin pages, ${ELSE_MAP}.`,
  };
}
