import { pino, type DestinationStream, type Logger } from 'pino';

/** Lines are written a tenth of a second's worth at a time. A reader that falls 8 MB behind loses lines, not Foyer its memory. */
const BUFFER = { minLength: 8192, periodicFlush: 100, maxLength: 8 << 20 };

type Fields = Record<string, unknown>;

/** Database and HTTP clients hang parameters and URLs on their errors, so only these parts are written. */
function describeError(error: unknown): Fields {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    message: error.message,
    code: 'code' in error ? error.code : undefined,
    stack: error.stack,
  };
}

/** The structured log: one JSON object a line. Pass an error as the field `error`. */
export class Log {
  private readonly logger: Logger;

  constructor(level: string, destination: DestinationStream) {
    this.logger = pino({ level, base: null, serializers: { error: describeError } }, destination);
  }

  static to(stream: 'stdout' | 'stderr', level: string): Log {
    const destination = pino.destination({ dest: stream === 'stdout' ? 1 : 2, sync: false, ...BUFFER });
    // A log on a full disk must not stop the logins. Lines wait for the next write that works.
    destination.on('error', () => undefined);
    return new Log(level, destination);
  }

  debug(message: string, fields: Fields = {}): void {
    this.logger.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.logger.info(fields, message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.logger.warn(fields, message);
  }

  error(message: string, fields: Fields = {}): void {
    this.logger.error(fields, message);
  }
}
