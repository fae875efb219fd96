/** The user's scenario, files or flags are at fault. The command exits with status 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** No valid plan could be made, and there is none to fall back on. */
export class NoPlanError extends Error {
  override name = 'NoPlanError';
}

/** NATS or InfluxDB could not be reached, or refused a request. */
export class ServiceError extends Error {
  override name = 'ServiceError';
}

/** A file of results could not be written. The message names it. */
export class OutputError extends Error {
  override name = 'OutputError';
}

/** The system's name for an error, such as `ENOSPC`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
