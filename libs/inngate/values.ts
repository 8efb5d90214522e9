const FLAGS = new Map<string, boolean>([
  ...['yes', 'y', 'on', 'true', 't', '1', 'ok'].map((word) => [word, true] as const),
  ...['no', 'n', 'off', 'false', 'f', '0', 'error'].map((word) => [word, false] as const),
]);

export function readText(written: string | undefined): string | undefined {
  return written?.trim() || undefined;
}

export function readNumber(written: string | undefined): number | undefined {
  return written !== undefined && /^\s*-?\d+(?:\.\d+)?\s*$/.test(written) ? Number(written) : undefined;
}

export function readFlag(written: string | undefined): boolean | undefined {
  return written === undefined ? undefined : FLAGS.get(written.trim().toLowerCase());
}
