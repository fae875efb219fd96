import type { StoredMsg } from 'nats';
import type { Scenario } from '../scenario/scenario.js';
import type { Link } from '../streams/nats/connection.js';
import { ownSubject } from '../streams/nats/subjects.js';
import { messageOf } from '../support/errors.js';
import { DAY } from '../support/time.js';

export const TIME_HEADER = 'Hydrotwin-Time';
/** After this long in the stream a plan goes, whichever run made it. A living run has let go of it a day earlier. */
const EXPIRY = 2 * DAY;
/** In one call, so that the plans of old runs hold no step up. */
const MOST_EXPIRED = 100;

/** The oldest message on some subjects, as far as is known. */
interface Front {
  readonly filter: string;
  readonly timeOf: (message: StoredMsg) => number;
  sequence: number;
  time: number;
}

/** Takes plans out of the stream. One by one, since on NATS 2.9 a purge makes others' consumers skip messages. */
export class OldPlans {
  private readonly own: Front;
  private readonly all: Front;
  private stream?: string;
  private allowed = true;

  constructor(
    private readonly link: Link,
    scenario: Pick<Scenario, 'name'>,
    run: string,
  ) {
    const first = { sequence: 1, time: -Infinity };
    this.own = {
      ...first,
      filter: ownSubject(scenario, 'plan', run),
      timeOf: ({ header }) => Date.parse(header.get(TIME_HEADER)) || 0,
    };
    this.all = { ...first, filter: ownSubject(scenario, 'plan.*'), timeOf: ({ time }) => time.getTime() };
  }

  /** Removes this run's plans for times before `before`, and any run's that have expired by `now`. */
  async remove(before: number, now: number): Promise<void> {
    if (!this.allowed) return;
    try {
      this.stream ??= (await this.link.holdersOf(this.own.filter))[0];
      await this.advance(this.stream, this.own, before, Infinity);
      await this.advance(this.stream, this.all, now - EXPIRY, MOST_EXPIRED);
    } catch (error) {
      this.allowed = false;
      this.link.log.warn({ stream: this.stream, reason: messageOf(error) }, 'old plans stay in the stream');
    }
  }

  private async advance(stream: string, front: Front, before: number, most: number): Promise<void> {
    const { link } = this;
    for (let removed = 0; front.time < before && removed < most; removed++) {
      const message = await link.firstMessage(stream, front.sequence, front.filter);
      if (!message) return;
      [front.sequence, front.time] = [message.seq, front.timeOf(message)];
      if (front.time >= before) return;
      await link
        .persist('remove an old plan', () => link.manager.streams.deleteMessage(stream, message.seq, false))
        .catch(async (error: unknown) => {
          // Another run, or an attempt whose answer was lost, may have removed it.
          if ((await link.firstMessage(stream, message.seq, front.filter))?.seq === message.seq) throw error;
        });
    }
  }
}
