import { z } from 'zod';

const on = z.boolean().default(true);
const off = z.boolean().default(false);

/** One switch for each point that the InnGate's guide leaves open. */
const quirks = z.strictObject({
  legacyTls: off.describe('speaks TLS 1.0 only'),
  errorStatus: z.int().min(200).max(599).default(200).describe('the HTTP status of a refusal'),
  contentType: z
    .string()
    .regex(/^[ -~]*$/)
    .default('text/plain')
    .describe('how a reply is labelled'),
  charset: z.enum(['utf-8', 'latin1']).default('utf-8').describe('how a reply is encoded'),
  callerBlocked: z
    .enum(['no', 'html', 'forbidden', 'redirect', 'empty', 'oversized', 'reset'])
    .default('no')
    .describe('what a caller outside the allow-list gets'),
  keepAlive: on.describe('keeps connections open'),
  callsPerSecond: z.int().min(0).default(0).describe('a rate limit, answered with HTTP 429; 0 for none'),
  dateHeader: on.describe('sends a Date header'),
  lineEnding: z.enum(['lf', 'crlf']).default('lf').describe("ends a reply's lines"),
  blankLines: off.describe('puts blank lines in a reply'),
  capitalisedKeys: off.describe('prints Op, Message_1 and Bill_item_1'),
  release: z.enum(['1.02', '1.01']).default('1.02').describe('1.01 wants type in pms_guest_status and pms_billing_log'),
  missingModules: z.array(z.string()).default([]).describe('modules that answer code 3, with commas between'),
  moduleVersionTwice: off.describe('api_module prints version twice'),

  sidParameter: z.string().min(1).default('sid').describe("the SID's name in the redirect"),
  successUrlQuery: z
    .enum(['dropped', 'kept', 'appended-blindly'])
    .default('dropped')
    .describe('a query in the success URL; the last adds a second ?'),
  sidReused: on.describe('a device gets the same SID again'),
  sidSpentByLogin: off.describe('a login ends its SID'),
  sidAloneAdmits: off.describe('a login needs no credentials'),
  publicIpOnLogin: on.describe('auth_login takes publicip=1'),
  idleLogoutCode: z.literal([190, 0]).default(190).describe('for logging out a device that is not logged in'),
  logoutAccounting: z
    .enum(['ok', 'error'])
    .default('ok')
    .describe('what auth_logout reports; the device is out either way'),
  volumeUpdate: z.enum(['sets', 'adds']).default('sets').describe('what auth_update does with volume'),

  validUntilEndsSession: off.describe("an account's end ends a running session"),
  deleteEndsSession: off.describe("an account's deletion ends a running session"),
  duplicateCode: z.literal([90, 98]).default(90).describe('account_add for a name that is taken'),
  noAccountsCode: z.literal([90, 0]).default(90).describe('account_get_all without a match'),
  resultLists: on.describe('account_add gives a result for each account'),
  codeAffixLimit: z
    .enum(['maximum', 'minimum'])
    .default('maximum')
    .describe('what 4 characters are for code_prefix and code_suffix'),

  pmsType: z
    .enum(['mf', 'fcs', 'galaxy', 'hobic', 'prologic'])
    .default('mf')
    .describe('a call for another type gets 98'),
  pmsDateFormat: z
    .enum(['unix', 'YYMMDD', 'YYYYMMDD', 'YYYY-MM-DD', 'blank'])
    .default('unix')
    .describe("the form of guests' dates"),
  pmsNameForm: z
    .enum(['as-given', 'SURNAME, First', 'First Surname', 'Title Surname'])
    .default('as-given')
    .describe('the form of guest_name'),
  pmsGuestStatus: z.string().default('I').describe("a guest's status"),
  pmsOmitsResult: on.describe('bill and message modules print no result, and a check-out no resultcode'),
  emptyPostCheck: z
    .enum(['blank', 'zero', 'error'])
    .default('blank')
    .describe('pms_post_check when nothing was posted'),
  descInBillingLog: on.describe('desc reaches the billing log'),
  galaxyFolio: z.enum(['bill', 'guest-no', 'any']).default('bill').describe('which folioid Galaxy accepts'),

  cardAmountUnit: z.enum(['major', 'minor']).default('major').describe("the unit of a card's amount"),
  vlanAccessControl: z.enum(['listed', 'blank', 'absent']).default('listed').describe('accesscontrol in vlan_get'),
});

export type Quirks = z.infer<typeof quirks>;

export const defaultQuirks: Readonly<Quirks> = quirks.parse({});

/** Two lines for each quirk: its name and default, then what it decides and the values that it takes. */
export function describeQuirks(): string {
  const entries = Object.entries(quirks.shape).map(([name, rule]) => {
    const kind = rule.unwrap();
    const values = kind instanceof z.ZodEnum ? kind.options : kind instanceof z.ZodLiteral ? [...kind.values] : [];
    const choices = values.length > 0 ? ` (${values.join(' | ')})` : '';
    return `  ${name}=${String(defaultQuirks[name as keyof Quirks])}\n      ${rule.description ?? ''}${choices}`;
  });
  return entries.join('\n');
}

export function changeQuirks(current: Quirks, changes: Record<string, unknown> = {}): Quirks {
  const changed = quirks.safeParse({ ...current, ...changes });
  if (changed.success) return changed.data;
  const faults = changed.error.issues.map((issue) => [...issue.path, issue.message].join(': '));
  throw new RangeError(`Not a valid quirk. ${faults.join('; ')}`);
}
