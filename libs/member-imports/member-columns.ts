import type { Column, TableRow } from '#libs/spreadsheets';

const email = ['email', 'email address', 'mail'];
const hash = ['password hash', 'hashed password', 'encrypted password', 'hash'];

/** In a file without user names the addresses serve as such, and in one without passwords the hashes do. */
export const memberColumns = {
  username: { required: true, aliases: ['user', 'login', 'login name', 'user id', 'member id', ...email] },
  password: { required: true, verbatim: true, aliases: ['pass', 'passwd', 'pwd', ...hash] },
  passwordHash: { aliases: hash },
  plan: { aliases: ['plan name', 'tier'] },
  name: { aliases: ['full name', 'guest name', 'display name'] },
  firstName: { aliases: ['given name', 'forename'] },
  lastName: { aliases: ['surname', 'family name'] },
  email: { aliases: email },
  endsAt: { aliases: ['end date', 'last day', 'valid until', 'expires', 'expiry', 'expiry date'] },
  disabled: {},
} satisfies Record<string, Column>;

export type MemberColumn = keyof typeof memberColumns;
export type MemberCells = TableRow<MemberColumn>['cells'];
