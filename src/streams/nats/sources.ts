// The site's own streams, from which the server copies inputs into the scenario's.
import { millis, RetentionPolicy, type StreamSource, type StreamSourceInfo } from 'nats';
import { HISTORY } from '../../inputs/history.js';
import type { Scenario } from '../../scenario/scenario.js';
import { InputError, messageOf } from '../../support/errors.js';
import { DAY, MINUTE, SECOND } from '../../support/time.js';
import type { Link } from './connection.js';

/** How far before the start a site's own stream is copied from: the history, and forecasts issued before that. */
const COPIED = HISTORY + 7 * DAY;
/** A living source gives a sign every few seconds. */
const SILENCE = 15 * SECOND;
/** How often it is asked where the subjects are: while all is well, and while it is not. */
const [CALM, ALERT] = [MINUTE, 3 * SECOND];

/** The narrowest filter that matches all the subjects. Before 2.10, NATS takes one filter for each source. */
export function commonFilter(subjects: readonly string[]): string {
  const split = subjects.map((subject) => subject.split('.'));
  const shortest = Math.min(...split.map(({ length }) => length));
  const even = split.every(({ length }) => length === shortest);
  const shared = split[0]
    .slice(0, even ? shortest : shortest - 1)
    .map((part, i) => (split.every((other) => other[i] === part) ? part : '*'));
  return [...shared, ...(even ? [] : ['>'])].join('.');
}

/** Any other is an operator's, and is left alone. */
function isTwins({ opt_start_time, external, subject_transforms }: StreamSource): boolean {
  return Boolean(opt_start_time) && !external && !subject_transforms?.length;
}

/** Keeps the copies going when the site moves its subjects, and says how far they have come. */
export class Sources {
  /** Why inputs are not being copied. */
  troubles: readonly string[] = [];
  private misplaced: string[] = [];
  private wanted: readonly string[] = [];
  private any = false;
  private followedAt = 0;
  /** By source: since when it has been seen without any contact. */
  private readonly unheard = new Map<string, number>();

  /** `subjects` are the inputs that other streams hold. */
  constructor(
    private readonly link: Link,
    private readonly stream: string,
    private readonly scenario: Scenario,
    private readonly subjects: readonly string[],
  ) {}

  /**
   * Copies each subject from the stream that now holds it, and drops sources whose subjects are gone. One that no stream
   * holds is waited for, since to take it would keep the site from making its new stream.
   */
  async follow(): Promise<void> {
    const { link, stream } = this;
    const held = new Map<string, string[]>();
    this.misplaced = [];
    for (const subject of this.subjects) {
      const [holder] = await link.holdersOf(subject);
      if (holder === undefined) this.misplaced.push(`no stream holds ${subject}`);
      else if (holder !== stream) held.set(holder, [...(held.get(holder) ?? []), subject]);
    }
    this.wanted = [...held.keys()];
    const { config, sources: copies = [] } = await link.streamInfo(stream);
    const kept: StreamSource[] = [];
    for (const source of config.sources ?? []) {
      const { name, filter_subject: filter } = source;
      const subjects = held.get(name);
      if (subjects && filter && filter !== commonFilter(subjects)) continue;
      const unread = copies.some((copy) => copy.name === name && copy.lag > 0 && !this.faultOf(copy));
      if (subjects || unread || !isTwins(source) || (await link.holdersOf(filter ?? '>')).includes(name))
        kept.push(source);
    }
    const added = [...held].filter(([name]) => !kept.some((source) => source.name === name));
    await this.replace(config.sources ?? [], [
      ...kept,
      ...(await Promise.all(added.map(([name, subjects]) => this.sourceFor(name, subjects)))),
    ]);
  }

  /** Drops the copies that an earlier form of the scenario asked for. */
  async dropUnwanted(): Promise<void> {
    const { link, stream } = this;
    const { config, sources: copies = [] } = await link.streamInfo(stream);
    const { sources = [] } = config;
    const unread = ({ name }: StreamSource): boolean =>
      copies.some((copy) => copy.name === name && copy.lag > 0);
    const kept = sources.filter((one) => !isTwins(one) || this.wanted.includes(one.name) || unread(one));
    await this.replace(sources, kept);
  }

  /** Whether the server has copied all that it can. A source that has failed is not waited for. */
  async areRead(): Promise<boolean> {
    const { link, stream } = this;
    if (!this.any && this.subjects.length === 0) return true;
    if (Date.now() >= this.followedAt + (this.troubles.length > 0 ? ALERT : CALM))
      await this.follow().catch((error: unknown) => {
        this.followedAt = Date.now();
        this.misplaced.push(messageOf(error));
      });
    const { sources = [] } = await link.streamInfo(stream);
    const faults = sources.map((source) => this.faultOf(source));
    this.report([...this.misplaced, ...faults.filter((fault) => fault !== undefined)]);
    return sources.every(({ lag, active }, i) => faults[i] || (lag === 0 && active >= 0));
  }

  private faultOf({ name, active, error }: StreamSourceInfo): string | undefined {
    if (active >= 0) this.unheard.delete(name);
    else if (!this.unheard.has(name)) this.unheard.set(name, Date.now());
    const silence = active >= 0 ? millis(active) : Date.now() - (this.unheard.get(name) as number);
    const reason = error?.description ?? (silence > SILENCE ? 'it does not answer' : undefined);
    return reason && `the stream ${name} is not being copied: ${reason}`;
  }

  private report(troubles: readonly string[]): void {
    const { log } = this.link;
    for (const reason of troubles)
      if (!this.troubles.includes(reason)) log.warn({ reason }, 'an input is cut off');
    if (troubles.length === 0 && this.troubles.length > 0) log.info({}, 'all inputs are copied again');
    this.troubles = troubles;
  }

  private async replace(old: readonly StreamSource[], sources: StreamSource[]): Promise<void> {
    const { link, stream } = this;
    [this.any, this.followedAt] = [sources.length > 0, Date.now()];
    if (old.length === sources.length && sources.every((source) => old.includes(source))) return;
    const from = sources.map(({ name }) => name);
    await link.persist(`make the stream ${stream} copy from ${from.join(', ') || 'no other'}`, () =>
      link.manager.streams.update(stream, { sources }),
    );
    link.log.info({ stream, from }, "changed the stream's sources");
  }

  private async sourceFor(name: string, subjects: readonly string[]): Promise<StreamSource> {
    const { link, scenario } = this;
    const { retention } = (await link.streamInfo(name)).config;
    if (retention === RetentionPolicy.Workqueue)
      throw new InputError(
        `${subjects[0]} lies in the work queue ${name}, whose messages the twin would take from their owner; publish them on another subject as well`,
      );
    if (retention === RetentionPolicy.Interest)
      link.log.warn(
        { stream: name },
        'the stream has interest retention, so it holds no history, and drops what comes while the copy is broken',
      );
    const since = new Date(Math.min(scenario.start, Date.now()) - COPIED).toISOString();
    const filter = commonFilter(subjects);
    return { name, opt_start_time: since, ...(filter !== '>' && { filter_subject: filter }) };
  }
}
