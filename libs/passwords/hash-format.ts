/** Argon2id with 19 MiB (the unit is KiB), the least that OWASP advises. */
export const OWN_COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
export const OWN_PREFIX = `$argon2id$v=19$m=${OWN_COST.memoryCost},t=${OWN_COST.timeCost},p=${OWN_COST.parallelism}$`;

export const BCRYPT = /^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$/;
const ARGON2 =
  /^\$argon2(?:id|i|d)\$(?:v=(?:16|19)\$)?m=(\d+),t=(\d+),p=(\d+)\$[A-Za-z0-9+/]{11,86}\$[A-Za-z0-9+/]{14,171}$/;

// Anyone can make Foyer check a hash by typing its user's name, so a hash may cost only so much.
const MAX_BCRYPT_COST = 14;
const MAX_MEMORY_MIB = 64;
const MAX_PASSES = 10;
const MAX_LANES = 16;

/** Why a hash from another system cannot be taken, or undefined if it can. */
export function hashFault(hash: string): string | undefined {
  const cost = BCRYPT.exec(hash)?.[1];
  if (cost) {
    const usable = Number(cost) >= 4 && Number(cost) <= MAX_BCRYPT_COST;
    return usable ? undefined : `A bcrypt hash must have a cost from 4 to ${MAX_BCRYPT_COST}.`;
  }
  const costs = ARGON2.exec(hash);
  if (!costs) return 'This is not a bcrypt or Argon2 hash.';
  const [memory, passes, lanes] = costs.slice(1).map(Number) as [number, number, number];
  if (passes < 1 || lanes < 1 || memory < 8 * lanes) return 'This is not a bcrypt or Argon2 hash.';
  return memory > MAX_MEMORY_MIB * 1024 || passes > MAX_PASSES || lanes > MAX_LANES
    ? `An Argon2 hash may use at most ${MAX_MEMORY_MIB} MiB, ${MAX_PASSES} passes and ${MAX_LANES} lanes.`
    : undefined;
}

/** Whether to hash the password afresh once it has been verified. */
export function needsRehash(hash: string): boolean {
  return !hash.startsWith(OWN_PREFIX);
}
