export interface SealedPlace {
  table: string;
  /** The table's primary key. */
  key: readonly string[];
  columns: readonly string[];
}

/** Every purpose that Foyer encrypts for, and where a rotation finds the results. Those with `null` are never stored. */
export const sealedPlaces = {
  gateway: { table: 'sites', key: ['id'], columns: ['sealed_secrets'] },
  preferences: { table: 'preferences', key: ['section', 'scope'], columns: ['sealed_value'] },
  totp: { table: 'staff', key: ['id'], columns: ['sealed_totp'] },
  webhook: { table: 'webhooks', key: ['id'], columns: ['sealed_secret', 'sealed_old_secret'] },
  'kept-reply': { table: 'kept_replies', key: ['id'], columns: ['sealed_reply'] },
  mail: { table: 'outgoing_mail', key: ['id'], columns: ['sealed_message'] },
  'member-import': { table: 'member_import_parts', key: ['import_id', 'part'], columns: ['sealed_rows'] },
  'address-proof': { table: 'address_proofs', key: ['id'], columns: ['sealed_request'] },
  voucher: { table: 'vouchers', key: ['id'], columns: ['sealed_code'] },
  'asked-address': null,
  search: null,
} as const satisfies Record<string, SealedPlace | null>;

export type SealPurpose = keyof typeof sealedPlaces;
