import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, ServiceError } from '../errors.js';
import { HISTORY } from '../forecast/learned.js';
import type { Scenario } from '../scenario/scenario.js';
import { readAllSeries } from '../streams/files/series.js';
import { sampleEvents } from '../streams/files/source.js';
import { openStream } from '../streams/nats/connection.js';
import { encodeSample, subjectOf } from '../streams/nats/messages.js';
import { isoTime, SECOND } from '../time.js';
import type { RunOptions } from './options.js';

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
  const all = readAllSeries(scenario, start, end ?? start);
  const samples = [
    ...sampleEvents(all, start - HISTORY, end ?? Math.max(...all.map((series) => series.end))),
  ];
  const stream = await openStream(options.nats, scenario);
  const client = stream.connection.jetstream();
  const paceFrom = performance.now();
  const wait = (i: number): number => paceFrom + (samples[i].time - start) / speed - performance.now();
  let sent = 0;
  try {
    while (sent < samples.length) {
      await sleep(Math.max(0, wait(sent)), undefined, { signal }).catch(() => undefined);
      if (signal?.aborted) break;
      const due = samples
        .slice(sent, sent + WINDOW)
        .filter((_, i, [first]) => samples[sent + i].time === first.time || wait(sent + i) <= 0);
      await Promise.all(
        due.map((sample) =>
          client.publish(subjectOf(scenario, scenario.series[sample.series]), encodeSample(sample)),
        ),
      );
      sent += due.length;
      options.onProgress?.(sent, samples.length);
    }
  } catch (cause) {
    throw new ServiceError(
      `NATS did not store the samples from ${isoTime(samples[sent].time)} on: ${messageOf(cause)}; publishing again is safe`,
      { cause },
    );
  } finally {
    await stream.connection.close();
  }
  return {
    scenario: scenario.name,
    stream: stream.name,
    messages: sent,
    seconds: (performance.now() - began) / SECOND,
  };
}
