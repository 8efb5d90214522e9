import type { Gateway } from '../gateway/gateway.js';
import type { Quirks } from '../gateway/quirks.js';
import { Refusal, refuse } from '../gateway/refusal.js';
import { accountChangeModules } from './account-changes.js';
import { accountLookupModules } from './account-lookups.js';
import { authModules } from './auth.js';
import { cardModules } from './cards.js';
import { dataModules } from './data.js';
import { Arguments, type Fields, type Module, type Modules } from './module.js';
import { networkModules } from './network.js';
import { pmsChargeModules } from './pms-charges.js';
import { pmsGuestModules } from './pms-guests.js';

export interface Call {
  op: string;
  /** Without `op` and `api_password`. */
  args: Record<string, string>;
}

export interface Reply {
  failed: boolean;
  text: string;
}

const VERSIONS = new Map(
  Object.entries({ auth_login: '2.1', account_add: '1.01', device_status: '1.01', pms_message_get: '1.0.0' }),
);
const versionOf = (op: string): string => VERSIONS.get(op) ?? '1.0';

const apiModules: Modules = {
  api_version: (_, { quirks }) => ({ api_version: quirks.release }),

  api_modules(_, { quirks }) {
    const installed = [...MODULES.keys()].filter((op) => moduleNamed(op, quirks)).sort();
    return { modules: installed.map((op) => `${op} ${versionOf(op)}`).join('|'), count: installed.length };
  },

  api_module(args, { quirks }) {
    const op = args.required('module');
    return moduleNamed(op, quirks) ? { version: versionOf(op) } : refuse(90, 'unknown module');
  },

  api_password_get: () => refuse(3, 'not available over HTTP'),
};

const MODULES: Map<string, Module> = new Map(
  [
    ...[authModules, accountChangeModules, accountLookupModules, pmsGuestModules, pmsChargeModules],
    ...[networkModules, dataModules, cardModules, apiModules],
  ].flatMap((modules) => Object.entries(modules)),
);

function moduleNamed(op: string, { missingModules }: Quirks): Module | undefined {
  return missingModules.includes(op) ? undefined : MODULES.get(op);
}

/** Runs a call and words its reply. `forcedCode` refuses it without running it. */
export function answer(gateway: Gateway, { op, args }: Call, password?: string, forcedCode?: number): Reply {
  const { quirks } = gateway;
  let fields: Fields = { op, version: versionOf(op), result: 'ok', resultcode: 0 };
  let failed = false;
  try {
    if (!op || password === undefined) refuse(1, 'op and api_password');
    if (password !== gateway.settings.apiPassword) refuse(2);
    if (forcedCode !== undefined) refuse(forcedCode);
    Object.assign(fields, (moduleNamed(op, quirks) ?? refuse(3))(new Arguments(args), gateway));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    failed = true;
    fields = { ...fields, result: 'error', resultcode: error.code, error: error.message, ...error.fields };
  }

  if (quirks.pmsOmitsResult && /^pms_(bill|message)_/.test(op)) {
    fields.result = undefined;
    if (op === 'pms_bill_checkout' && !failed) fields.resultcode = undefined;
  }
  const lines = Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : line(key, value, quirks)));
  if (op === 'api_module' && quirks.moduleVersionTwice && !failed) lines.splice(1, 0, `version = ${versionOf(op)}`);
  const ending = (quirks.lineEnding === 'crlf' ? '\r\n' : '\n').repeat(quirks.blankLines ? 2 : 1);
  return { failed, text: (quirks.blankLines ? ending : '') + lines.join(ending) + ending };
}

function line(key: string, value: string | number, { capitalisedKeys }: Quirks): string {
  const isGuestRow = /^(bill_item|message)_\d+$/.test(key);
  const name = capitalisedKeys && (isGuestRow || key === 'op') ? key.charAt(0).toUpperCase() + key.slice(1) : key;
  if (isGuestRow) return `${name}=${value}`;
  return value === '' ? `${name} =` : `${name} = ${value}`;
}
