import { createHash } from 'node:crypto';
import { headers } from 'nats';
import type { Plan } from '../plan/plan.js';
import { planText } from '../plan/plan-file.js';
import type { Scenario } from '../scenario/scenario.js';
import { noticeMinutes, schedulesOf } from '../scenario/schedules.js';
import type { Link } from '../streams/nats/connection.js';
import type { DeadLetter } from '../streams/nats/inbox.js';
import { REFUSAL, unless } from '../streams/nats/refusals.js';
import { ownSubject, slug } from '../streams/nats/subjects.js';
import { messageOf } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { DAY, isoTime, MINUTE } from '../support/time.js';
import { OldPlans, TIME_HEADER } from './old-plans.js';
import { PART_HEADER, planMessagesSince } from './published-plans.js';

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
  /** How long before its knot a plan may be made. */
  private readonly notice: number;
  private readonly oldPlans: OldPlans;
  /** The most bytes in one message's payload. */
  private readonly rooms: Partial<Record<Kind, number>> = {};
  /** By the time at which each takes effect: the digests of the plans that went out last. */
  private readonly sent = new Map<number, string>();
  private readonly digests = new WeakMap<Plan, string>();
  /**
   * The sequence of the last whole plan. It is part of the next one's id, so that JetStream drops a retry as a duplicate,
   * but not a plan that comes back after another.
   */
  private lastSequence = 0;

  constructor(
    private readonly link: Link,
    private readonly stream: string,
    scenario: Scenario,
    run: string,
    private readonly log: Log,
  ) {
    this.subjects = { plan: ownSubject(scenario, 'plan', run), dead: ownSubject(scenario, 'dead', run) };
    this.notice = noticeMinutes(schedulesOf(scenario)[0]) * MINUTE;
    this.prefix = `${slug(scenario.name)}.${slug(run)}`;
    this.oldPlans = new OldPlans(link, scenario, run);
  }

  /** Learns which plans are out for the knots from `time` on. With `withdraw`, it takes those out of the stream. */
  async resume(time: number, withdraw: boolean): Promise<void> {
    const { link } = this;
    const subject = this.subjects.plan;
    const [stream = this.stream] = await link.holdersOf(subject);
    for (const message of await planMessagesSince(link, stream, subject, time - this.notice)) {
      const { sequence, knot, id, isLastPart } = message;
      if (isLastPart) this.lastSequence = sequence;
      if (withdraw && knot >= time) await this.withdraw(stream, sequence);
      // An id is SCENARIO.RUN.plan.TIME.DIGEST, and more.
      else if (isLastPart) this.sent.set(knot, id.split('.')[4]);
    }
  }

  /**
   * Sees to it that for each knot from the frame at `time` on, the last plan published is the one that runs. `plans` are
   * the one in force and those that wait, in order. A knot whose plan has been called off gets the plan before it again.
   */
  async plans(plans: readonly Plan[], time: number): Promise<void> {
    const knots = new Set([...plans.map((plan) => plan.knots[0]), ...this.sent.keys()]);
    for (const knot of [...knots].sort((a, b) => a - b)) {
      const plan = plans.findLast((own) => own.knots[0] <= knot);
      if (knot < time) this.sent.delete(knot);
      else if (plan && knot <= time + this.notice) await this.plan(plan, knot);
    }
  }

  async deadLetters(letters: readonly DeadLetter[]): Promise<void> {
    for (const letter of letters)
      await this.publish('dead', (room) => [
        { id: String(letter.sequence), bytes: letterWithin(letter, room) },
      ]);
  }

  /** As `plan.json`. One that is too large for a message goes in parts, to be joined in order. A repeat is left out. */
  private async plan(plan: Plan, knot: number): Promise<void> {
    if (this.digests.has(plan) && this.digests.get(plan) === this.sent.get(knot)) return;
    const bytes = Buffer.from([...planText(plan)].join(''));
    const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 12);
    this.digests.set(plan, digest);
    if (digest === this.sent.get(knot)) return;
    const sequence = await this.publish('plan', (room) =>
      Array.from({ length: Math.ceil(bytes.length / room) }, (_, i) => {
        const part = `${i + 1}/${Math.ceil(bytes.length / room)}`;
        return {
          id: `${isoTime(knot)}.${digest}.${this.lastSequence}.${part}`,
          bytes: bytes.subarray(i * room, (i + 1) * room),
          marks: { [TIME_HEADER]: isoTime(knot), [PART_HEADER]: part },
        };
      }),
    );
    this.lastSequence = sequence ?? this.lastSequence;
    this.sent.set(knot, digest);
    await this.oldPlans.remove(knot - KEPT - this.notice, Date.now());
  }

  /** A stream may forbid it. New plans then follow the void ones as their knots come. */
  private async withdraw(stream: string, sequence: number): Promise<void> {
    const { link } = this;
    await link
      .persist('remove a plan', () => link.manager.streams.deleteMessage(stream, sequence, false))
      .catch((error: unknown) =>
        this.log.warn({ sequence, reason: messageOf(error) }, 'a void plan stays in the stream'),
      );
  }

  /**
   * Returns the sequence of the last message. The stream's limit on size may be lowered at any time. What cannot be made
   * to fit is left out, with a warning.
   */
  private async publish(kind: Kind, within: (room: number) => Message[]): Promise<number | undefined> {
    const subject = this.subjects[kind];
    const known = this.rooms[kind];
    let sequence = known === undefined ? undefined : await this.send(kind, within(known));
    if (sequence !== undefined) return sequence;
    const [holder = this.stream] = await this.link.holdersOf(subject);
    const room = (await this.link.roomIn(holder)) - HEADER_BYTES - this.prefix.length;
    if (room >= LEAST_ROOM) sequence = await this.send(kind, within(room));
    if (sequence !== undefined) this.rooms[kind] = room;
    else
      this.log.warn({ subject, stream: holder }, "a message was left out; raise the stream's max_msg_size");
    return sequence;
  }

  /** Returns the sequence of the last, or nothing if one was too large. */
  private async send(kind: Kind, messages: readonly Message[]): Promise<number | undefined> {
    let sequence: number | undefined;
    const { link } = this;
    const subject = this.subjects[kind];
    for (const { id, bytes, marks = {} } of messages) {
      const options = { msgID: `${this.prefix}.${kind}.${id}`, headers: headers() };
      for (const [name, value] of Object.entries(marks)) options.headers.set(name, value);
      const stored = await link.persist(`publish on ${subject}`, () =>
        link.store(subject, bytes, options).catch(unless(REFUSAL.tooLarge)),
      );
      if (!stored) return undefined;
      sequence = stored.seq;
    }
    return sequence;
  }
}
