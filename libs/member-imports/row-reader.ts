import { z } from 'zod';
import { handleOf, memberFields } from '#libs/members';
import { hashFault } from '#libs/passwords';
import type { Plan } from '#libs/plans';
import { field, Invalid, parse } from '#libs/problems';
import type { Instant } from '#libs/runtime';
import { addDays, instantAt } from '#libs/sites';
import type { ParsedDay, TableRow } from '#libs/spreadsheets';
import type { MemberCells, MemberColumn } from './member-columns.js';
import type { MemberRow } from './member-import.js';

/** Taken for a password, a hash of any scheme would lock its member out without a word. */
const LOOKS_HASHED = /^\$(2[abxy]?|argon2\w*|[1567yPHS]|pbkdf2[\w-]*|scrypt)\$[\w$./+=,-]{20,}$/;

function rowSchema(plans: Plan[]): z.ZodType<Omit<MemberRow, 'line' | 'endsAt' | 'isHashed'>> {
  const slugs = new Map<string, string[]>();
  for (const { name, slug } of plans) slugs.set(handleOf(name), [...(slugs.get(handleOf(name)) ?? []), slug]);
  for (const { slug } of plans) slugs.set(slug, [slug]);

  return z.object({
    username: memberFields.username,
    password: memberFields.password,
    name: memberFields.name,
    email: memberFields.email,
    disabled: z.stringbool({ error: 'This must be yes or no.' }),
    plan: field.line(100).transform((text, context) => {
      const [slug = '', ...others] = slugs.get(handleOf(text)) ?? [];
      if (!slug) context.addIssue(`No plan on offer is called "${text}".`);
      if (others.length > 0) context.addIssue(`Several plans are called "${text}". Give a slug, such as ${slug}.`);
      return slug;
    }),
  });
}

function passwordIn({ password, passwordHash }: MemberCells): Pick<MemberRow, 'password' | 'isHashed'> {
  const hash = passwordHash || (LOOKS_HASHED.test(password.trim()) ? password.trim() : '');
  if (!hash) return { password: password.trim() && password, isHashed: false };
  const isTwofold = ![hash, ''].includes(password.trim());
  const fault = isTwofold ? 'Give a password or a hash, not both.' : hashFault(hash);
  if (fault) throw new Invalid({ [passwordHash ? 'passwordHash' : 'password']: fault });
  return { password: hash, isHashed: true };
}

/** Turns a file's cells into members. */
export class RowReader {
  private readonly schema: ReturnType<typeof rowSchema>;
  private readonly dayEnds = new Map<string, Instant>();

  constructor(
    plans: Plan[],
    private readonly defaults: { plan?: string; timeZone: string },
  ) {
    this.schema = rowSchema(plans);
  }

  /** Throws `Invalid`, by column. `lastDay` is the row's end date, read with the rest of its column. */
  read({ line, cells }: TableRow<MemberColumn>, lastDay: ParsedDay | undefined): MemberRow {
    const { password, isHashed } = passwordIn(cells);
    // Beside a column of surnames, one headed "Name" holds first names.
    const first = cells.firstName || cells.name;
    const name = cells.name.includes(cells.lastName) && cells.name ? cells.name : `${first} ${cells.lastName}`;
    const fields = parse(this.schema, {
      username: cells.username || cells.email,
      password,
      name: name.replace(/\s+/g, ' ').trim() || null,
      email: cells.email || null,
      disabled: cells.disabled || 'no',
      plan: cells.plan || this.defaults.plan,
    });
    return { ...fields, line, isHashed, endsAt: this.endIn(cells.endsAt, lastDay) };
  }

  private endIn(cell: string, lastDay: ParsedDay | undefined): Instant | null {
    if (!lastDay) return null;
    if (!lastDay.ok) throw new Invalid({ endsAt: lastDay.reason });
    const exact = cell.includes('T') ? field.instant.safeParse(cell).data : undefined;
    if (exact !== undefined) return exact;
    const end = this.dayEnds.get(lastDay.day) ?? instantAt(this.defaults, addDays(lastDay.day, 1));
    this.dayEnds.set(lastDay.day, end);
    return end;
  }
}
