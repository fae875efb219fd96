import { createInbox, type Msg, nanos } from 'nats';
import { pause } from '../../support/pause.js';
import { SECOND } from '../../support/time.js';
import type { Link } from './connection.js';
import type { Stored } from './inbox.js';

export interface Delivered extends Stored {
  /** Its number among the consumer's deliveries. */
  readonly delivery: number;
  /** Acknowledges it, and all before it. */
  acknowledge(): void;
}

/** The subject to acknowledge to is `$JS.ACK.[DOMAIN.ACCOUNT.]STREAM.CONSUMER.TIMES.SEQUENCE.DELIVERY.NANOS.…`. */
function delivered(message: Msg, reply: string): Delivered {
  const tokens = reply.split('.');
  const [sequence, delivery, stored] = tokens.slice(tokens.length > 9 ? 7 : 5);
  return {
    subject: message.subject,
    data: message.data,
    sequence: Number(sequence),
    storedAt: Number(stored.slice(0, -6)),
    delivery: Number(delivery),
    acknowledge: () => message.respond('+ACK'),
  };
}

/** Beside a message's payload, the server counts its subjects. */
const SUBJECTS_BYTES = 4096;

/**
 * Up to `count` messages that come within a second, and no more bytes than the largest message may have, lest the
 * server cut the connection as a slow consumer's. The client's own `fetch` takes only one of the two limits.
 */
export async function pull(
  link: Link,
  stream: string,
  consumer: string,
  count: number,
): Promise<Delivered[]> {
  const { connection } = link;
  const messages: Delivered[] = [];
  if (connection.isClosed()) return messages;
  const reply = createInbox();
  const subscription = connection.subscribe(reply);
  const request = {
    batch: count,
    expires: nanos(SECOND),
    ...(count > 1 && { max_bytes: link.maxPayload + SUBJECTS_BYTES }),
  };
  connection.publish(`$JS.API.CONSUMER.MSG.NEXT.${stream}.${consumer}`, JSON.stringify(request), { reply });
  // A server that goes away does not end the request.
  const timer = setTimeout(() => subscription.unsubscribe(), 3 * SECOND);
  try {
    let due = count;
    for await (const message of subscription) {
      if (message.reply) messages.push(delivered(message, message.reply));
      // The status that ends a request says how many will not come. On a cluster it overtakes those that will.
      else due = count - Number(message.headers?.get('Nats-Pending-Messages') || count);
      if (messages.length >= due) break;
    }
  } finally {
    clearTimeout(timer);
    subscription.unsubscribe();
  }
  // A consumer without a leader refuses at once, again and again.
  if (messages.length === 0) await pause(20);
  return messages;
}
