import { DateTime } from 'luxon';
import { reasonName } from '#libs/help-desk';
import type { Glance, Period, Series } from '#libs/today';
import type { Chart } from '../shell/index.js';

/** With "Other", as many as a chart has colours. */
const SERIES_NAMED = 5;
const methodNames: Record<string, string> = { radius: 'RADIUS', none: 'Before a method was chosen' };

const methodName = (method: string): string =>
  methodNames[method] ?? method.replace(/^./, (first) => first.toUpperCase());
const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

export function loginFigures({ logins, timeZone }: Glance, period: Period): object {
  const { steps, successesByMethod, failuresByMethod, failuresByReason } = logins;
  const format = period === 'day' ? 'HH:mm' : 'ccc d';
  const labels = steps.map((at) => DateTime.fromMillis(at, { zone: timeZone, locale: 'en' }).toFormat(format));

  const chartOf = (title: string, all: Series[], nameOf: (name: string) => string): Chart | undefined => {
    const series = all.slice(0, SERIES_NAMED).map(({ name, counts }) => ({ name: nameOf(name), values: counts }));
    const rest = all.slice(SERIES_NAMED);
    if (rest.length > 0)
      series.push({ name: 'Other', values: steps.map((_, step) => sum(rest.map(({ counts }) => counts[step] ?? 0))) });
    return series.length > 0 ? { title, labels, series } : undefined;
  };
  const totalOf = (all: Series[], method: string): number => all.find(({ name }) => name === method)?.total ?? 0;
  const methods = new Set([...successesByMethod, ...failuresByMethod].map(({ name }) => name));

  return {
    succeeded: sum(successesByMethod.map(({ total }) => total)),
    failed: sum(failuresByReason.map(({ total }) => total)),
    successChart: chartOf('Logins by method', successesByMethod, methodName),
    failureChart: chartOf('Failures by reason', failuresByReason, reasonName),
    methods: [...methods].map((method) => ({
      name: methodName(method),
      succeeded: totalOf(successesByMethod, method),
      failed: totalOf(failuresByMethod, method),
    })),
    reasons: failuresByReason.map(({ name, total }) => ({ name: reasonName(name), total })),
  };
}
