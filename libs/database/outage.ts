const SQLITE = /^SQLITE_(FULL|IOERR|BUSY|LOCKED|CANTOPEN|READONLY|NOMEM)/;
/** Connection exceptions, exhausted resources, an operator's intervention, and a standby that cannot write. */
const POSTGRES = /^(08...|53...|57P0.|57014|58030|25006|25P03)$/;
const SOCKET = /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN|ENOSPC)$/;
/** The `pg` driver gives these no code. */
const DRIVER =
  /Connection terminated|timeout exceeded when trying to connect|not queryable|Query read timeout|already released/;

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Whether the database is full, gone or overloaded, as opposed to having been asked something wrong. */
export function isOutage(error: unknown): boolean {
  const code = errorCode(error);
  return (
    SQLITE.test(code) ||
    POSTGRES.test(code) ||
    SOCKET.test(code) ||
    (error instanceof Error && DRIVER.test(error.message))
  );
}
