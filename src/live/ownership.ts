// Keeps a second process off a run. The courtesy is here; the guarantee is the journal's revision check.
import { hostname } from 'node:os';
import { createInbox, ErrorCode, NatsError } from 'nats';
import type { Link } from '../streams/nats/connection.js';
import { messageOf, ServiceError } from '../support/errors.js';
import { SECOND } from '../support/time.js';
import type { Owner } from './checkpoint.js';

/** A process that does not answer in this time is frozen or cut off, and loses the run. */
const ANSWER_TIME = 5 * SECOND;

export function becomeOwner({ connection }: Link): Owner {
  const inbox = createInbox();
  connection.subscribe(inbox, {
    callback: (error, message) => {
      if (!error && message.reply?.startsWith('_INBOX.')) message.respond();
    },
  });
  return { inbox, host: hostname(), pid: process.pid };
}

export async function refuseIfAlive(
  { connection }: Link,
  { inbox, host, pid }: Owner,
  run: string,
): Promise<void> {
  try {
    await connection.request(inbox, undefined, { timeout: ANSWER_TIME });
  } catch (cause) {
    if (
      cause instanceof NatsError &&
      [ErrorCode.NoResponders, ErrorCode.Timeout].includes(cause.code as ErrorCode)
    )
      return;
    throw new ServiceError(
      `NATS could not ask whether the run "${run}" is still running: ${messageOf(cause)}`,
      { cause },
    );
  }
  throw new ServiceError(
    `the run "${run}" is already being shadowed by process ${pid} on ${host}; stop that, or choose another --run`,
  );
}
