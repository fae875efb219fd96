import { createHash } from 'node:crypto';
import { headers, type MsgHdrs } from 'nats';
import type { Plan } from '../plan/plan.js';
import { planText } from '../plan/plan-file.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import type { Link } from '../streams/nats/connection.js';
import type { DeadLetter } from '../streams/nats/inbox.js';
import { ownSubject, slug } from '../streams/nats/subjects.js';
import { messageOf } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { DAY, isoTime, MINUTE } from '../support/time.js';

/** The stream keeps a run's plans for this long, in the twin's time. */
const KEPT = DAY;

/** Publishes a run's plans and dead letters. Each has an id, by which a repeat after a crash can be told. */
export class Publisher {
  readonly subjects: Record<'plan' | 'dead', string>;
  private readonly prefix: string;
  private readonly lead: number;
  /** The run's oldest plan in the stream, as far as is known. */
  private oldest = { sequence: 1, time: -Infinity };
  private trims = true;
  /** By the time at which each takes effect: the digests of the plans that went out last. */
  private readonly sent = new Map<number, string>();

  constructor(
    private readonly link: Link,
    private readonly stream: string,
    scenario: Scenario,
    run: string,
    private readonly log: Log,
  ) {
    this.subjects = { plan: ownSubject(scenario, 'plan', run), dead: ownSubject(scenario, 'dead', run) };
    this.lead = schedulesOf(scenario)[0].leadMinutes * MINUTE;
    this.prefix = `${slug(scenario.name)}.${slug(run)}`;
  }

  /** As `plan.json`. One that is too large for a message goes in parts, to be joined in order. A repeat is left out. */
  async plan(plan: Plan): Promise<void> {
    const bytes = Buffer.from([...planText(plan)].join(''));
    const [time] = plan.knots;
    const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 12);
    if (this.sent.get(time) === digest) return;
    const size = this.link.maxPayload;
    const parts = Math.ceil(bytes.length / size);
    for (let i = 0; i < parts; i++) {
      const marks = headers();
      marks.set('Hydrotwin-Time', isoTime(time));
      marks.set('Hydrotwin-Part', `${i + 1}/${parts}`);
      await this.publish(
        'plan',
        `${isoTime(time)}.${digest}.${i + 1}`,
        bytes.subarray(i * size, (i + 1) * size),
        marks,
      );
    }
    this.sent.set(time, digest);
    for (const other of this.sent.keys()) if (other < time - 2 * KEPT) this.sent.delete(other);
    if (this.trims) await this.trim(time - KEPT - this.lead);
  }

  async deadLetters(letters: readonly DeadLetter[]): Promise<void> {
    for (const letter of letters)
      await this.publish('dead', String(letter.sequence), Buffer.from(JSON.stringify(letter)));
  }

  private async publish(
    kind: 'plan' | 'dead',
    id: string,
    bytes: Uint8Array,
    marks?: MsgHdrs,
  ): Promise<void> {
    const subject = this.subjects[kind];
    const options = { msgID: `${this.prefix}.${kind}.${id}`, headers: marks };
    await this.link.persist(`publish on ${subject}`, () => this.link.client.publish(subject, bytes, options));
  }

  /** One by one, since on NATS 2.9 a purge makes others' consumers skip messages. A stream may forbid it. */
  private async trim(before: number): Promise<void> {
    const { link, stream, log, subjects } = this;
    try {
      while (this.oldest.time < before) {
        const message = await link.firstMessage(stream, this.oldest.sequence, subjects.plan);
        if (!message) return;
        this.oldest = { sequence: message.seq, time: Date.parse(message.header.get('Hydrotwin-Time')) || 0 };
        if (this.oldest.time < before)
          await link.persist('remove an old plan', () =>
            link.manager.streams.deleteMessage(stream, message.seq, false),
          );
      }
    } catch (error) {
      this.trims = false;
      log.warn({ stream, reason: messageOf(error) }, 'old plans stay in the stream');
    }
  }
}
