const sections: Record<string, string> = { voucher: 'vouchers', member: 'members', stay: 'stays', sale: 'sales' };

/** The admin page of a voucher, member, stay or sale. Other kinds have none. */
export function recordPath(kind: string, id: string): string | undefined {
  return sections[kind] && `/admin/${sections[kind]}/${id}`;
}

export function holderPath(holder: string): string | undefined {
  const [kind = '', id = ''] = holder.split(':');
  return recordPath(kind, id);
}
