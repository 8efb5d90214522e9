import type { AuditEntry, Facts } from '#libs/audit';

export interface Fact {
  label: string;
  value: string;
}

function shown(value: unknown): string {
  if (value === undefined || value === null) return 'none';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function listed({ before, after, ...rest }: Facts): Fact[] {
  const [old, current] = [before, after].map((side) =>
    side && typeof side === 'object' ? (side as Facts) : undefined,
  );
  const changed = Object.keys({ ...old, ...current }).map((label) => ({
    label,
    value: [old, current].flatMap((side) => (side ? [shown(side[label])] : [])).join(' → '),
  }));
  const plain = Object.entries({ ...rest, before: old ? undefined : before, after: current ? undefined : after });
  return [
    ...plain.filter(([, value]) => value !== undefined).map(([label, value]) => ({ label, value: shown(value) })),
    ...changed,
  ];
}

/** An entry's details, one a line, with each change as "old → new". */
export function factsOf({ details, personal }: AuditEntry): Fact[] {
  return [...listed(details ?? {}), ...listed(personal ?? {})];
}
