import { HttpError, type Point, type WriteApi } from '@influxdata/influxdb-client';
import type { Results } from '../results/results.js';
import type { System } from '../scenario/system.js';
import { messageOf, ServiceError } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { total } from '../support/numbers.js';
import { pause } from '../support/pause.js';
import { isoTime, SECOND } from '../support/time.js';
import { gridPoints } from './grid-points.js';
import { BATCH, deletePoints, type InfluxTarget, openWriteApi } from './influx-api.js';
import { cureFor, rejectionIn } from './influx-refusals.js';
import { pointsOf } from './points.js';
import type { ResumableSink } from './sink.js';

export interface InfluxSettings extends InfluxTarget {
  readonly system: System;
  /** Of the hours and minutes that points are tagged with: UTC unless given. */
  readonly timezone?: string;
  readonly scenario: string;
  readonly run: string;
  /** How long to keep trying while the server is down. */
  readonly patienceSeconds: number;
  /** Points that the server rejects are counted and left out, instead of being an error. */
  readonly skipsRejected?: boolean;
  readonly log: Log;
  readonly signal?: AbortSignal;
}

interface Loss {
  readonly dropped: number;
  readonly reason: string;
}

const TOO_LARGE = 413;

function oneLine(error: unknown): string {
  return messageOf(error).replace(/\s+/g, ' ').trim();
}

/** The client library drops lines that it has retried for long, so the retrying is done here. */
export class InfluxSink implements ResumableSink {
  /** Why the last attempt failed, until one succeeds. */
  trouble?: string;
  /** Why the latest write lost points, if it did. */
  loss?: string;
  /** The points that the server has rejected, in all. */
  dropped = 0;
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

  get mark(): number {
    return this.dropped;
  }

  /** InfluxDB takes the same point twice without harm, so any position will do. */
  async resume(mark?: unknown): Promise<boolean> {
    this.dropped = typeof mark === 'number' ? mark : 0;
    return true;
  }

  /** Points that the server will not delete are overwritten as their time comes. */
  async forget(from: number): Promise<void> {
    const { scenario, run, signal, log } = this.settings;
    await this.connect();
    const reason = await this.persist('delete points', () =>
      deletePoints(this.settings, { scenario, run }, from, signal),
    );
    if (reason !== undefined)
      log.warn(
        { from: isoTime(from), reason },
        'InfluxDB did not delete the points that were taken back; they stay until new ones overwrite them',
      );
  }

  async write(results: readonly Results[]): Promise<void> {
    const { system, scenario, run, timezone = 'UTC' } = this.settings;
    const api = await this.connect();
    const points = results
      .flatMap((each) => [...pointsOf(system, each), ...gridPoints(system, timezone, each)])
      .map((point) => point.tag('scenario', scenario).tag('run', run));
    const what = `take the results from ${isoTime(results[0].time ?? results[0].imbalances[0]?.time ?? 0)} on`;
    const lost: Loss[] = [];
    while (points.length > 0) {
      const count = Math.min(this.batch, points.length);
      const losses = await this.persist(what, () => this.send(api, points.slice(0, count)));
      if (losses) points.splice(0, count);
      else this.batch = Math.ceil(count / 2);
      lost.push(...(losses ?? []));
    }
    const dropped = total(lost.map((loss) => loss.dropped));
    this.dropped += dropped;
    if (lost.length > 0 && this.loss === undefined)
      this.settings.log.warn(
        { dropped, reason: lost[0].reason },
        'InfluxDB rejects points; going on without them',
      );
    this.loss = lost[0]?.reason;
  }

  /** Returns nothing if they are too many at once. A rejection that gives no count is narrowed down by halves. */
  private async send(api: WriteApi, points: readonly Point[]): Promise<Loss[] | undefined> {
    try {
      api.writePoints([...points]);
      await api.flush();
      return [];
    } catch (error) {
      if (error instanceof HttpError && error.statusCode === TOO_LARGE && points.length > 1) return undefined;
      const rejection = this.settings.skipsRejected && rejectionIn(error, this.settings);
      if (!rejection) throw error;
      if (rejection.dropped !== undefined || points.length === 1)
        return [{ dropped: rejection.dropped ?? 1, reason: `${oneLine(error)}; ${rejection.cure}` }];
      const half = Math.ceil(points.length / 2);
      const first = await this.send(api, points.slice(0, half));
      const second = first && (await this.send(api, points.slice(half)));
      return first && second && [...first, ...second];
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
        this.trouble = oneLine(cause);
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
