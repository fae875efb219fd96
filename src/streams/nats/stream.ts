// The scenario's one stream, which has to hold every subject that the twin reads.
import { RetentionPolicy, type StreamSource } from 'nats';
import { HISTORY } from '../../inputs/history.js';
import type { Scenario } from '../../scenario/scenario.js';
import { InputError, messageOf } from '../../support/errors.js';
import { DAY } from '../../support/time.js';
import type { Link } from './connection.js';
import { routesOf } from './routes.js';
import { ownSubject, slug, token } from './subjects.js';

/** How far before the start a site's own stream is copied from: the history, and forecasts issued before that. */
const COPIED = HISTORY + 7 * DAY;

async function holderOf(link: Link, subject: string): Promise<string | undefined> {
  return (await link.persist('look for a stream', () => link.manager.streams.names(subject).next()))[0];
}

/** Finds the stream that holds the scenario's subjects, or creates one. Returns its name. */
export async function openStream(link: Link, scenario: Scenario): Promise<string> {
  const [{ kind, id }] = scenario.series;
  const existing = await holderOf(link, ownSubject(scenario, kind, id));
  if (existing) return existing;
  const plain = encodeURIComponent(token(scenario.name)).replaceAll('%', '_');
  const config = {
    name: `hydrotwin-${plain.length > 200 ? slug(scenario.name) : plain}`,
    subjects: [ownSubject(scenario, '>')],
  };
  return (await link.persist(`create the stream ${config.name}`, () => link.manager.streams.add(config)))
    .config.name;
}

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

async function sourceFor(
  link: Link,
  scenario: Scenario,
  name: string,
  subjects: readonly string[],
): Promise<StreamSource> {
  const { config } = await link.streamInfo(name);
  if (config.retention === RetentionPolicy.Workqueue)
    throw new InputError(
      `${subjects[0]} lies in the work queue ${name}, whose messages the twin would take from their owner; publish them on another subject as well`,
    );
  const since = new Date(Math.min(scenario.start, Date.now()) - COPIED).toISOString();
  const filter = commonFilter(subjects);
  return { name, opt_start_time: since, ...(filter !== '>' && { filter_subject: filter }) };
}

/**
 * Makes the stream hold the twin's inputs and `outputs`. A subject that no stream holds is added to it. An input that
 * another stream holds is copied from there by the server, which leaves that stream as it is.
 */
export async function coverSubjects(
  link: Link,
  stream: string,
  scenario: Scenario,
  outputs: readonly string[],
): Promise<void> {
  const inputs = [...new Set(routesOf(scenario).map(({ subject }) => subject))];
  const loose: string[] = [];
  const elsewhere = new Map<string, string[]>();
  for (const subject of [...inputs, ...outputs]) {
    const holder = await holderOf(link, subject);
    if (holder === undefined) loose.push(subject);
    else if (holder !== stream && inputs.includes(subject))
      elsewhere.set(holder, [...(elsewhere.get(holder) ?? []), subject]);
  }
  const { config } = await link.streamInfo(stream);
  const { subjects = [], sources = [] } = config;
  const wanted = await Promise.all(
    [...elsewhere].map(([name, held]) => sourceFor(link, scenario, name, held)),
  );
  const added = wanted.filter(
    ({ name, filter_subject }) =>
      !sources.some(
        (source) =>
          source.name === name && (!source.filter_subject || source.filter_subject === filter_subject),
      ),
  );
  if (loose.length === 0 && added.length === 0) return;
  const kept = sources.filter((source) => !added.some(({ name }) => name === source.name));
  const adding = link.persist(
    `add ${[...loose, ...added.map(({ name }) => name)].join(', ')} to the stream ${stream}`,
    () =>
      link.manager.streams.update(stream, {
        subjects: [...subjects, ...loose],
        sources: [...kept, ...added],
      }),
  );
  // A stream that was set up for the series alone, and that the twin may not change, still serves.
  const optional = added.length === 0 && String(loose) === ownSubject(scenario, 'outage');
  await adding.catch((error: unknown) => {
    if (!optional) throw error;
    link.log.warn({ stream, reason: messageOf(error) }, 'outage notices cannot reach the twin');
  });
}
