// Reads back the plans that a run has published, so that a new process knows what its subscribers have.
import type { Link } from '../streams/nats/connection.js';
import { TIME_HEADER } from './old-plans.js';

export const PART_HEADER = 'Hydrotwin-Part';

/** One message of a plan. */
export interface PlanMessage {
  readonly sequence: number;
  readonly knot: number;
  readonly id: string;
  readonly isLastPart: boolean;
}

/** The messages on a subject of plans, in order, from one whose knot is before `time` or else from the first. */
export async function planMessagesSince(
  link: Link,
  stream: string,
  subject: string,
  time: number,
): Promise<PlanMessage[]> {
  async function firstFrom(sequence: number): Promise<PlanMessage | undefined> {
    const message = await link.firstMessage(stream, sequence, subject);
    if (!message) return undefined;
    const { seq, header } = message;
    const [part, parts] = header.get(PART_HEADER).split('/');
    const knot = Date.parse(header.get(TIME_HEADER)) || 0;
    return { sequence: seq, knot, id: header.get('Nats-Msg-Id'), isLastPart: part === parts };
  }
  // A day of plans is much to read, so the search goes back from the stream's end in growing strides.
  const last = (await link.streamInfo(stream)).state.last_seq;
  let message: PlanMessage | undefined;
  for (let back = 1; back < 2 * last && !(message && message.knot < time); back *= 2)
    message = await firstFrom(Math.max(1, last + 1 - back));
  const messages: PlanMessage[] = [];
  for (; message; message = await firstFrom(message.sequence + 1)) messages.push(message);
  return messages;
}
