/** A request that Foyer declines, with words that are safe to show to whoever made it. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    detail: string,
    options?: ErrorOptions,
  ) {
    super(detail, options);
    this.name = new.target.name;
  }
}

/** What is wrong with each field, by its dotted path. The empty path stands for the input as a whole. */
export type FieldErrors = Record<string, string>;

export class Invalid extends Problem {
  constructor(
    readonly fields: FieldErrors,
    options?: ErrorOptions,
  ) {
    const lines = Object.entries(fields).map(([field, message]) => (field ? `${field}: ${message}` : message));
    super(422, 'invalid', lines.join(' '), options);
  }
}

export class Malformed extends Problem {
  constructor(detail: string) {
    super(400, 'malformed', detail);
  }
}

export class Unauthenticated extends Problem {
  constructor(detail: string) {
    super(401, 'unauthenticated', detail);
  }
}

export class Forbidden extends Problem {
  constructor(detail: string) {
    super(403, 'forbidden', detail);
  }
}

export class NotFound extends Problem {
  constructor(thing: string) {
    super(404, 'not-found', `There is no such ${thing}.`);
  }
}

export class Conflict extends Problem {
  constructor(detail: string) {
    super(409, 'conflict', detail);
  }
}

export class TooLarge extends Problem {
  constructor(detail: string) {
    super(413, 'too-large', detail);
  }
}

/** Something that Foyer depends on is down or full. The same request may work shortly. */
export class Unavailable extends Problem {
  constructor(detail: string, options?: ErrorOptions) {
    super(503, 'unavailable', detail, options);
  }
}

export function found<T>(value: T | null | undefined, thing: string): T {
  if (value === null || value === undefined) throw new NotFound(thing);
  return value;
}
