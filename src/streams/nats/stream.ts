// The scenario's one stream, which has to hold every subject that the twin reads.
import { RetentionPolicy, type StreamInfo } from 'nats';
import type { Scenario } from '../../scenario/scenario.js';
import { InputError, messageOf } from '../../support/errors.js';
import type { Link } from './connection.js';
import { provision, type Size, warnIfAlone } from './provision.js';
import { REFUSAL, unless } from './refusals.js';
import { routesOf } from './routes.js';
import { Sources } from './sources.js';
import { ownSubject, slug, token } from './subjects.js';

async function createStream(link: Link, scenario: Scenario): Promise<string> {
  const plain = encodeURIComponent(token(scenario.name)).replaceAll('%', '_');
  const name = `hydrotwin-${plain.length > 200 ? slug(scenario.name) : plain}`;
  const { streams } = link.manager;
  const subjects = [ownSubject(scenario, '>')];
  // Another command may be making it at the same moment, in another size.
  const make = async ({ replicas, maxBytes }: Size): Promise<StreamInfo> =>
    (await streams
      .add({ name, subjects, num_replicas: replicas, max_bytes: maxBytes })
      .catch(unless(REFUSAL.nameInUse))) ?? streams.info(name);
  await provision(link, `create the stream ${name}`, make);
  return name;
}

/** Finds the stream that holds the scenario's subjects, or creates one. Returns its name. */
export async function openStream(link: Link, scenario: Scenario): Promise<string> {
  const [{ kind, id }] = scenario.series;
  const [existing] = await link.holdersOf(ownSubject(scenario, kind, id));
  const stream = existing ?? (await createStream(link, scenario));
  const { retention } = (await link.streamInfo(stream)).config;
  if (retention !== RetentionPolicy.Limits)
    throw new InputError(
      `the stream ${stream} has ${retention} retention, which drops history before the twin has read it, and again once it has; give the subjects ${ownSubject(scenario, '>')} a stream with limits retention`,
    );
  await warnIfAlone(link, stream);
  return stream;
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
): Promise<Sources> {
  const inputs = [...new Set(routesOf(scenario).map(({ subject }) => subject))];
  const [loose, elsewhere]: string[][] = [[], []];
  for (const subject of [...inputs, ...outputs]) {
    const [holder] = await link.holdersOf(subject);
    if (holder === undefined) loose.push(subject);
    else if (holder !== stream && inputs.includes(subject)) elsewhere.push(subject);
  }
  const sources = new Sources(link, stream, scenario, elsewhere);
  await sources.follow();
  if (loose.length === 0) return sources;
  const { subjects = [] } = (await link.streamInfo(stream)).config;
  await link
    .persist(`add ${loose.join(', ')} to the stream ${stream}`, () =>
      link.manager.streams.update(stream, { subjects: [...subjects, ...loose] }),
    )
    .catch((error: unknown) => {
      // A stream that was set up for the series alone, and that the twin may not change, still serves.
      const lacked = ['outage', 'order'].filter((type) => loose.includes(ownSubject(scenario, type)));
      if (lacked.length < loose.length) throw error;
      for (const type of lacked)
        link.log.warn({ stream, reason: messageOf(error) }, `${type} notices cannot reach the twin`);
    });
  return sources;
}
