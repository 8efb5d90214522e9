import type { Actor, Permission } from '#libs/authority';
import type { IconName } from './icons.js';

export interface MenuEntry {
  label: string;
  path: string;
  icon: IconName;
  needs: Permission;
  /** Other paths whose pages belong under this entry. */
  also?: string[];
}

export interface MenuGroup {
  heading?: string;
  entries: MenuEntry[];
}

export interface SiteTab {
  label: string;
  path: string;
  needs: Permission;
}

/** Of the paths that lead to this one, the longest. */
export function nearest(paths: string[], path: string): string | undefined {
  return paths
    .filter((each) => path === each || (each !== '/admin' && path.startsWith(`${each}/`)))
    .sort((a, b) => b.length - a.length)[0];
}

export function menuFor(groups: MenuGroup[], actor: Actor, path: string): { groups: MenuGroup[]; section?: string } {
  const open = groups
    .map(({ heading, entries }) => ({ heading, entries: entries.filter(({ needs }) => actor.may(needs)) }))
    .filter(({ entries }) => entries.length > 0);
  const sections = new Map(
    open.flatMap(({ entries }) =>
      entries.flatMap((entry) => [entry.path, ...(entry.also ?? [])].map((each) => [each, entry.path] as const)),
    ),
  );
  return { groups: open, section: sections.get(nearest([...sections.keys()], path) ?? '') };
}
