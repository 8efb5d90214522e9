import type { Permission } from '#libs/authority';
import type { MacAddress } from '#libs/inngate';
import type { Try } from './tries.js';

/** What each remedy takes. Nobody is offered one that they may not apply. */
export const remedyNeeds = {
  'extend-pass': 'guests.help',
  'free-device': 'guests.help',
  'forgive-device': 'guests.help',
  'reset-password': 'guests.help',
  unblock: 'devices.block',
  sell: 'sales.make',
  'edit-voucher': 'guests.help',
  'edit-member': 'members.manage',
  'check-gateway': 'sites.view',
  'look-up-device': 'guests.view',
} as const satisfies Record<string, Permission>;

export interface Remedy {
  action: keyof typeof remedyNeeds;
  /** Of the pass, block, voucher or member acted on. */
  id?: string;
  /** A slug. */
  site?: string;
  mac?: MacAddress;
}

export interface Cause {
  /** Where a guest would be refused for it, this is the refusal's reason. */
  code: string;
  /** `bad` keeps the guest offline, `warn` may, and `good` says that nothing does. */
  tone: 'bad' | 'warn' | 'good';
  words: string;
  remedies: Remedy[];
}

export const answerKinds = ['voucher', 'member', 'stay', 'device', 'sale'] as const;

/** One thing that a search found, and why its guest can or cannot connect. */
export interface Answer {
  kind: (typeof answerKinds)[number];
  /** For a device, its MAC. */
  id: string;
  title: string;
  about: string;
  /** The gravest first. */
  causes: Cause[];
  /** The latest logins and failures at the actor's sites. */
  tries: Try[];
}

const causeOf =
  (tone: Cause['tone']) =>
  (code: string, words: string, ...remedies: Remedy[]): Cause => ({ code, tone, words, remedies });

export const [bad, warn, good] = [causeOf('bad'), causeOf('warn'), causeOf('good')];
