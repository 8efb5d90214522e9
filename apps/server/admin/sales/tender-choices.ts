import { tenderNames, type Tender } from '#libs/sales';

export const tenderLabels: Record<Tender, string> = {
  cash: 'Cash',
  card: 'Card terminal',
  complimentary: 'Complimentary',
  room: 'Room',
  online: 'Online',
};

export function tenderChoices(tenders: readonly Tender[] = tenderNames): { value: Tender; label: string }[] {
  return tenders.map((value) => ({ value, label: tenderLabels[value] }));
}
