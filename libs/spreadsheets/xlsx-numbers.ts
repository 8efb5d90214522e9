const MS_PER_DAY = 86_400_000;
const DAY_ZERO = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const LAST_DAY = 2_958_465;
// Excel keeps 15 digits; what follows them is binary noise, as in 0.30000000000000004.
const PLAIN = new Intl.NumberFormat('en', { useGrouping: false, maximumSignificantDigits: 15 });

export type DateSystem = keyof typeof DAY_ZERO;
/** A date, or else a number with at least so many digits, as the format 0000 shows room 0042. */
export type NumberStyle = 'date' | number;

/** `code` is absent for the formats that are built in, which ECMA-376 numbers. */
export function numberStyle(id: number, code?: string): NumberStyle {
  if (code === undefined) {
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 1;
  }
  if (/^0{1,30}$/.test(code)) return code.length;
  return /[dy]/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')) ? 'date' : 1;
}

/** Dates become "2026-03-01", or "2026-03-01 14:30:00" where they have a time. */
export function numberAsText(stored: string, style: NumberStyle, dateSystem: DateSystem): string {
  const value = Number(stored);
  if (stored === '' || !Number.isFinite(value)) return stored;
  if (style !== 'date') return /^\d+$/.test(stored) ? stored.padStart(style, '0') : PLAIN.format(value);
  if (value < 0 || value > LAST_DAY) return stored;

  const instant = DAY_ZERO[dateSystem] + Math.round((value * MS_PER_DAY) / 1000) * 1000;
  return new Date(instant).toISOString().slice(0, 19).replace('T00:00:00', '').replace('T', ' ');
}
