import type { Scenario } from '../scenario/scenario.js';
import { withHistory } from '../streams/files/needed.js';
import { readAllSeries } from '../streams/files/series.js';
import { fileEvents, readUpdates } from '../streams/files/source.js';
import { Link } from '../streams/nats/connection.js';
import { encodeEvent } from '../streams/nats/encode.js';
import { coverSubjects, openStream } from '../streams/nats/stream.js';
import { messageOf, ServiceError } from '../support/errors.js';
import { pause } from '../support/pause.js';
import { isoTime, SECOND } from '../support/time.js';
import type { RunOptions } from './common/options.js';

export interface PublishOptions extends Pick<RunOptions, 'onProgress' | 'signal'> {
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

/** Sends what `replay` would read to NATS, in time order. Without an `end`, it sends all there is. */
export async function publish(scenario: Scenario, options: PublishOptions): Promise<PublishSummary> {
  const began = performance.now();
  const { start, end } = scenario;
  const { speed = Infinity, signal } = options;
  const needed = withHistory({ from: start, to: end ?? Infinity });
  const all = readAllSeries(scenario, start, end ?? start, needed);
  const to = end ?? Math.max(...all.map((series) => series?.end ?? start));
  const samples = [...fileEvents(all, readUpdates(scenario, all, needed), needed.from, to)];
  const link = await Link.open(options.nats);
  let stream: string;
  try {
    stream = await openStream(link, scenario);
    await coverSubjects(link, stream, scenario, []);
  } catch (error) {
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
      const due = samples.slice(sent, sent + WINDOW).filter(({ time }) => time <= reached);
      await Promise.all(due.map((sample) => link.client.publish(...encodeEvent(scenario, sample))));
      sent += due.length;
      options.onProgress?.(sent, samples.length);
    }
  } catch (cause) {
    throw new ServiceError(
      `NATS did not store the samples from ${isoTime(samples[sent].time)} on: ${messageOf(cause)}; publishing again is safe`,
      { cause },
    );
  } finally {
    await link.close();
  }
  return {
    scenario: scenario.name,
    stream,
    messages: sent,
    seconds: (performance.now() - began) / SECOND,
  };
}
