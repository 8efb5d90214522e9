import { z } from 'zod';

const on = z.boolean().default(true);
const off = z.boolean().default(false);

/** One switch for each point that the InnGate's guide leaves open. docs/simulator.md says what each does. */
const quirks = z.strictObject({
  legacyTls: off,
  errorStatus: z.int().min(200).max(599).default(200),
  contentType: z
    .string()
    .regex(/^[ -~]*$/)
    .default('text/plain'),
  charset: z.enum(['utf-8', 'latin1']).default('utf-8'),
  callerBlocked: z.enum(['no', 'html', 'forbidden', 'redirect', 'empty', 'oversized', 'reset']).default('no'),
  keepAlive: on,
  callsPerSecond: z.int().min(0).default(0),
  dateHeader: on,
  lineEnding: z.enum(['lf', 'crlf']).default('lf'),
  blankLines: off,
  capitalisedKeys: off,
  release: z.enum(['1.02', '1.01']).default('1.02'),
  missingModules: z.array(z.string()).default([]),
  moduleVersionTwice: off,

  sidParameter: z.string().min(1).default('sid'),
  successUrlQuery: z.enum(['dropped', 'kept', 'appended-blindly']).default('dropped'),
  sidReused: on,
  sidSpentByLogin: off,
  sidAloneAdmits: off,
  publicIpOnLogin: on,
  idleLogoutCode: z.literal([190, 0]).default(190),
  logoutAccounting: z.enum(['ok', 'error']).default('ok'),
  volumeUpdate: z.enum(['sets', 'adds']).default('sets'),

  validUntilEndsSession: off,
  deleteEndsSession: off,
  duplicateCode: z.literal([90, 98]).default(90),
  noAccountsCode: z.literal([90, 0]).default(90),
  resultLists: on,
  codeAffixLimit: z.enum(['maximum', 'minimum']).default('maximum'),

  pmsType: z.enum(['mf', 'fcs', 'galaxy', 'hobic', 'prologic']).default('mf'),
  pmsDateFormat: z.enum(['unix', 'YYMMDD', 'YYYYMMDD', 'YYYY-MM-DD', 'blank']).default('unix'),
  pmsNameForm: z.enum(['as-given', 'SURNAME, First', 'First Surname', 'Title Surname']).default('as-given'),
  pmsGuestStatus: z.string().default('I'),
  pmsOmitsResult: on,
  emptyPostCheck: z.enum(['blank', 'zero', 'error']).default('blank'),
  descInBillingLog: on,
  galaxyFolio: z.enum(['bill', 'guest-no', 'any']).default('bill'),

  cardAmountUnit: z.enum(['major', 'minor']).default('major'),
  vlanAccessControl: z.enum(['listed', 'blank', 'absent']).default('listed'),
});

export type Quirks = z.infer<typeof quirks>;

export const defaultQuirks: Readonly<Quirks> = quirks.parse({});

export function changeQuirks(current: Quirks, changes: Record<string, unknown> = {}): Quirks {
  const changed = quirks.safeParse({ ...current, ...changes });
  if (changed.success) return changed.data;
  const faults = changed.error.issues.map((issue) => [...issue.path, issue.message].join(': '));
  throw new RangeError(`Not a valid quirk. ${faults.join('; ')}`);
}
