import { HttpError, type Point, type WriteApi } from '@influxdata/influxdb-client';
import type { Results } from '../results/results.js';
import type { System } from '../scenario/system.js';
import { messageOf, ServiceError } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { pause } from '../support/pause.js';
import { isoTime, SECOND } from '../support/time.js';
import { BATCH, type InfluxTarget, openWriteApi, Refusal } from './influx-api.js';
import { pointsOf } from './points.js';
import type { ResumableSink } from './sink.js';

export interface InfluxSettings extends InfluxTarget {
  readonly system: System;
  readonly scenario: string;
  readonly run: string;
  /** How long to keep trying while the server is down. */
  readonly patienceSeconds: number;
  readonly log: Log;
  readonly signal?: AbortSignal;
}

const TOO_LARGE = 413;

/** What the user can do about an answer that trying again will not change, or nothing if it may. */
function cureFor(error: unknown, { bucket }: InfluxTarget): string | undefined {
  if (error instanceof Refusal) return '';
  if (!(error instanceof HttpError)) return undefined;
  const { statusCode } = error;
  const text = `${error.message} ${error.body}`;
  // Some versions give these two with status 500.
  if (/beyond retention|outside retention|retention period/i.test(text))
    return `lengthen the retention of "${bucket}", or choose another --bucket`;
  if (statusCode === 404 || /retention policy not found/i.test(text))
    return `create "${bucket}", or check --bucket and --org`;
  if (statusCode === 401 || statusCode === 403)
    return `set INFLUX_TOKEN to one that may write to "${bucket}"`;
  return statusCode < 500 && ![408, 429].includes(statusCode) ? "see the server's log" : undefined;
}

/** The client library drops lines that it has retried for long, so the retrying is done here and drops nothing. */
export class InfluxSink implements ResumableSink {
  /** Why the last attempt failed, until one succeeds. */
  trouble?: string;
  readonly target: string;
  private api?: Promise<WriteApi>;
  private batch = BATCH;

  /** Does not need the server to be up. */
  constructor(private readonly settings: InfluxSettings) {
    this.target = JSON.stringify([settings.url, settings.org, settings.bucket]);
  }

  /** Fails at once if the server is not up. */
  static async open(settings: InfluxSettings): Promise<InfluxSink> {
    const sink = new InfluxSink(settings);
    sink.api = Promise.resolve(await openWriteApi(settings));
    return sink;
  }

  /** Waits for the server, and asks for its version. */
  connect(): Promise<WriteApi> {
    this.api ??= this.persist('take results', () => openWriteApi(this.settings, this.settings.signal));
    return this.api;
  }

  /** InfluxDB takes the same point twice without harm, so any position will do. */
  async resume(): Promise<boolean> {
    return true;
  }

  async write(results: readonly Results[]): Promise<void> {
    const { system, scenario, run } = this.settings;
    const api = await this.connect();
    const points = results
      .flatMap((each) => [...pointsOf(system, each)])
      .map((point) => point.tag('scenario', scenario).tag('run', run));
    const what = `take the results from ${isoTime(results[0].time ?? results[0].imbalances[0]?.time ?? 0)} on`;
    while (points.length > 0) points.splice(0, await this.persist(what, () => this.send(api, points)));
  }

  /** Sends the first points, and returns how many. It sends fewer from then on if they were too many. */
  private async send(api: WriteApi, points: readonly Point[]): Promise<number> {
    const count = Math.min(this.batch, points.length);
    try {
      api.writePoints(points.slice(0, count));
      await api.flush();
      return count;
    } catch (error) {
      if (!(error instanceof HttpError && error.statusCode === TOO_LARGE && count > 1)) throw error;
      this.batch = Math.ceil(count / 2);
      return 0;
    }
  }

  private async persist<Result>(what: string, attempt: () => Promise<Result>): Promise<Result> {
    const { url, patienceSeconds, log, signal } = this.settings;
    const deadline = Date.now() + patienceSeconds * SECOND;
    for (let tries = 0; ; tries++) {
      try {
        const result = await attempt();
        if (this.trouble) log.info({}, 'InfluxDB is back');
        this.trouble = undefined;
        return result;
      } catch (cause) {
        const cure = cureFor(cause, this.settings);
        this.trouble = messageOf(cause).replace(/\s+/g, ' ').trim();
        // About every five minutes, once the pauses are at their longest.
        const final = cure !== undefined || Date.now() >= deadline;
        if (!final && tries % 60 === 0)
          log.warn({ reason: this.trouble }, 'InfluxDB is not taking writes; trying again');
        if (!final) await pause(Math.min(250 * 2 ** tries, 5 * SECOND), signal);
        if (final || signal?.aborted)
          throw new ServiceError(
            `InfluxDB at ${url} did not ${what}: ${this.trouble}${cure ? `; ${cure}` : ''}`,
            { cause },
          );
      }
    }
  }
}
