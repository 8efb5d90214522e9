import { DAY, HOUR, type Instant } from '#libs/runtime';
import { addDays, dayAt, instantAt } from '#libs/sites';
import { hourOf, type Tally } from './login-tallies.js';

export const periods = ['day', 'week'] as const;
/** The last 24 hours by the hour, or the last 7 days by the day. Each includes the one now running. */
export type Period = (typeof periods)[number];

/** One number for each of the history's steps. */
export interface Series {
  name: string;
  counts: number[];
  total: number;
}

/** Each list has its largest series first. */
export interface LoginHistory {
  /** When each step begins. */
  steps: Instant[];
  successesByMethod: Series[];
  failuresByMethod: Series[];
  failuresByReason: Series[];
}

export function stepsOf(period: Period, timeZone: string, now: Instant): Instant[] {
  if (period === 'day') return Array.from({ length: DAY / HOUR }, (_, step) => hourOf(now) - DAY + (step + 1) * HOUR);
  const today = dayAt({ timeZone }, now);
  return Array.from({ length: 7 }, (_, step) => instantAt({ timeZone }, addDays(today, step - 6)));
}

export function historyOf(steps: Instant[], tallies: Tally[]): LoginHistory {
  const seriesBy = (key: 'method' | 'reason', chosen: Tally[]): Series[] => {
    const all = new Map<string, Series>();
    for (const tally of chosen) {
      const name = tally[key] || 'none';
      const series = all.get(name) ?? { name, counts: steps.map(() => 0), total: 0 };
      const step = steps.findLastIndex((start) => start <= tally.hour);
      series.counts[step] = (series.counts[step] ?? 0) + tally.logins;
      series.total += tally.logins;
      all.set(name, series);
    }
    return [...all.values()].sort((a, b) => b.total - a.total || a.name.localeCompare(b.name));
  };
  const failures = tallies.filter(({ reason }) => reason !== '');
  return {
    steps,
    successesByMethod: seriesBy(
      'method',
      tallies.filter(({ reason }) => reason === ''),
    ),
    failuresByMethod: seriesBy('method', failures),
    failuresByReason: seriesBy('reason', failures),
  };
}
