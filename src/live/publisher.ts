import { createHash } from 'node:crypto';
import { headers } from 'nats';
import type { Plan } from '../plan/plan.js';
import { planText } from '../plan/plan-file.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import type { Link } from '../streams/nats/connection.js';
import type { DeadLetter } from '../streams/nats/inbox.js';
import { REFUSAL, unless } from '../streams/nats/refusals.js';
import { ownSubject, slug } from '../streams/nats/subjects.js';
import type { Log } from '../support/log.js';
import { DAY, isoTime, MINUTE } from '../support/time.js';
import { OldPlans, TIME_HEADER } from './old-plans.js';

/** The stream keeps a run's plans for this long, in the twin's time. */
const KEPT = DAY;
/** The most that a message's headers take, beside the names of the scenario and the run. */
const HEADER_BYTES = 160;
/** Less room than this would make thousands of messages of one plan. */
const LEAST_ROOM = 200;

type Kind = 'plan' | 'dead';

interface Message {
  readonly id: string;
  readonly bytes: Uint8Array;
  readonly marks?: Readonly<Record<string, string>>;
}

/** The letter, with its payload and then its reason cut short if it must be. */
function letterWithin(letter: DeadLetter, room: number): Buffer {
  const bytes = Buffer.from(JSON.stringify(letter));
  const key = letter.payload ? 'payload' : 'reason';
  if (bytes.length <= room || !letter[key]) return bytes;
  return letterWithin({ ...letter, [key]: letter[key].slice(0, letter[key].length / 2) }, room);
}

/** Publishes a run's plans and dead letters. Each has an id, by which a repeat after a crash can be told. */
export class Publisher {
  readonly subjects: Record<Kind, string>;
  private readonly prefix: string;
  private readonly lead: number;
  private readonly oldPlans: OldPlans;
  /** The most bytes in one message's payload. */
  private readonly rooms: Partial<Record<Kind, number>> = {};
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
    this.oldPlans = new OldPlans(link, scenario, run);
  }

  /** As `plan.json`. One that is too large for a message goes in parts, to be joined in order. A repeat is left out. */
  async plan(plan: Plan): Promise<void> {
    const bytes = Buffer.from([...planText(plan)].join(''));
    const [time] = plan.knots;
    const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 12);
    if (this.sent.get(time) === digest) return;
    await this.publish('plan', (room) =>
      Array.from({ length: Math.ceil(bytes.length / room) }, (_, i) => {
        const part = `${i + 1}/${Math.ceil(bytes.length / room)}`;
        return {
          id: `${isoTime(time)}.${digest}.${part}`,
          bytes: bytes.subarray(i * room, (i + 1) * room),
          marks: { [TIME_HEADER]: isoTime(time), 'Hydrotwin-Part': part },
        };
      }),
    );
    this.sent.set(time, digest);
    for (const other of this.sent.keys()) if (other < time - 2 * KEPT) this.sent.delete(other);
    await this.oldPlans.remove(time - KEPT - this.lead, Date.now());
  }

  async deadLetters(letters: readonly DeadLetter[]): Promise<void> {
    for (const letter of letters)
      await this.publish('dead', (room) => [
        { id: String(letter.sequence), bytes: letterWithin(letter, room) },
      ]);
  }

  /** The stream's limit on size may be lowered at any time. What cannot be made to fit is left out, with a warning. */
  private async publish(kind: Kind, within: (room: number) => Message[]): Promise<void> {
    const subject = this.subjects[kind];
    const known = this.rooms[kind];
    if (known !== undefined && (await this.send(kind, within(known)))) return;
    const [holder = this.stream] = await this.link.holdersOf(subject);
    const room = (await this.link.roomIn(holder)) - HEADER_BYTES - this.prefix.length;
    if (room >= LEAST_ROOM && (await this.send(kind, within(room)))) this.rooms[kind] = room;
    else
      this.log.warn({ subject, stream: holder }, "a message was left out; raise the stream's max_msg_size");
  }

  /** Returns false if one was too large. */
  private async send(kind: Kind, messages: readonly Message[]): Promise<boolean> {
    const { link } = this;
    const subject = this.subjects[kind];
    for (const { id, bytes, marks = {} } of messages) {
      const options = { msgID: `${this.prefix}.${kind}.${id}`, headers: headers() };
      for (const [name, value] of Object.entries(marks)) options.headers.set(name, value);
      const stored = await link.persist(`publish on ${subject}`, () =>
        link.store(subject, bytes, options).catch(unless(REFUSAL.tooLarge)),
      );
      if (!stored) return false;
    }
    return true;
  }
}
