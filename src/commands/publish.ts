import type { Scenario } from '../scenario/scenario.js';
import { withHistory } from '../streams/files/needed.js';
import { readAllSeries } from '../streams/files/series.js';
import { fileEvents, readUpdates } from '../streams/files/source.js';
import { Link } from '../streams/nats/connection.js';
import { encodeEvent } from '../streams/nats/encode.js';
import { coverSubjects, openStream } from '../streams/nats/stream.js';
import { messageOf, ServiceError } from '../support/errors.js';
import { pause } from '../support/pause.js';
import { Shutdown } from '../support/shutdown.js';
import { isoTime, MINUTE, SECOND } from '../support/time.js';
import type { RunOptions } from './common/options.js';

export interface PublishOptions extends Pick<RunOptions, 'onProgress' | 'signal' | 'log'> {
  readonly nats: string;
  /** Multiples of real time, from the scenario's start on. History is never paced. */
  readonly speed?: number;
}

export interface PublishSummary {
  readonly scenario: string;
  readonly stream: string;
  readonly messages: number;
  readonly seconds: number;
}

/** Messages under way before their acknowledgements are awaited. One connection keeps them in order. */
const WINDOW = 256;
const PATIENCE = 2 * MINUTE;

/** Each attempt sends, in order, those that have not been acknowledged. */
async function send(link: Link, messages: readonly (readonly [string, string])[]): Promise<void> {
  let left = messages;
  await link.persist('store samples', async () => {
    const outcomes = await Promise.allSettled(left.map(([subject, text]) => link.store(subject, text)));
    left = left.filter((_, i) => outcomes[i].status === 'rejected');
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  });
}

/** Sends what `replay` would read to NATS, in time order. Without an `end`, it sends all there is. */
export async function publish(scenario: Scenario, options: PublishOptions): Promise<PublishSummary> {
  const began = performance.now();
  const { start, end } = scenario;
  const { speed = Infinity, signal } = options;
  const needed = withHistory({ from: start, to: end ?? Infinity });
  const all = readAllSeries(scenario, start, end ?? start, needed);
  const to = end ?? Math.max(...all.map((series) => series?.end ?? start));
  const samples = [...fileEvents(all, readUpdates(scenario, all, needed), needed.from, to)];
  const link = await Link.open(options.nats, options.log, PATIENCE);
  const shutdown = new Shutdown(signal);
  shutdown.stepCut.addEventListener('abort', () => void link.close());
  let stream: string;
  try {
    stream = await openStream(link, scenario);
    await coverSubjects(link, stream, scenario, []);
  } catch (error) {
    shutdown.dispose();
    await link.close();
    throw error;
  }
  const paceFrom = performance.now();
  const wait = (i: number): number => paceFrom + (samples[i].time - start) / speed - performance.now();
  let sent = 0;
  try {
    while (sent < samples.length) {
      await pause(Math.max(0, wait(sent)), signal);
      if (signal?.aborted) break;
      const reached = Math.max(samples[sent].time, start + speed * (performance.now() - paceFrom + 1e-3));
      // A change of leader can lose some of a window and store the rest, which must not let a frame overtake another.
      const limit = link.clustered ? Math.min(reached, Math.max(samples[sent].time, start - 1)) : reached;
      const due = samples.slice(sent, sent + WINDOW).filter(({ time }) => time <= limit);
      await send(
        link,
        due.map((sample) => encodeEvent(scenario, sample)),
      );
      sent += due.length;
      options.onProgress?.(sent, samples.length);
    }
  } catch (cause) {
    if (!signal?.aborted)
      throw new ServiceError(
        `${messageOf(cause)}; those from ${isoTime(samples[sent].time)} on are lacking, and publishing again is safe`,
        { cause },
      );
  } finally {
    shutdown.dispose();
    await link.close();
  }
  return {
    scenario: scenario.name,
    stream,
    messages: sent,
    seconds: (performance.now() - began) / SECOND,
  };
}
