import { setTimeout as sleep } from 'node:timers/promises';
import { HttpError, Point, type WriteApi } from '@influxdata/influxdb-client';
import { messageOf, ServiceError } from '../errors.js';
import type { Log } from '../log.js';
import { isoTime, SECOND } from '../time.js';
import { BATCH, type InfluxTarget, openWriteApi } from './influx-api.js';
import type { Results, Sink } from './sink.js';

export interface InfluxSettings extends InfluxTarget {
  readonly scenario: string;
  readonly run: string;
  /** How long to keep trying while the server is down. */
  readonly patienceSeconds: number;
  readonly log: Log;
  readonly signal?: AbortSignal;
}

function pointsOf({ imbalances, replanning }: Results): Point[] {
  const points = imbalances.map((row) =>
    new Point('imbalance')
      .tag('area', row.area)
      .tag('schedule', row.schedule)
      .floatField('mw', row.mw)
      .floatField('structuralMw', row.structuralMw)
      .floatField('forecastErrorMw', row.forecastErrorMw)
      .floatField('loadMw', row.loadMw)
      .floatField('forecastMw', row.forecastMw)
      .floatField('supplyMw', row.supplyMw)
      .booleanField('filled', row.filled)
      .timestamp(new Date(row.time)),
  );
  if (!replanning) return points;
  const step = new Point('step')
    .intField('fallback', Number(replanning.fallback !== undefined))
    .intField('timedOut', Number(replanning.timedOut))
    .timestamp(new Date(replanning.time));
  return [...points, step];
}

/** Trying again cannot help. */
function isRefusal(error: unknown): boolean {
  return error instanceof HttpError && error.statusCode < 500 && ![408, 429].includes(error.statusCode);
}

/** The client library drops lines that it has retried for long, so the retrying is done here and drops nothing. */
export class InfluxSink implements Sink {
  private constructor(
    private readonly api: WriteApi,
    private readonly settings: InfluxSettings,
  ) {}

  static async open(settings: InfluxSettings): Promise<InfluxSink> {
    return new InfluxSink(await openWriteApi(settings), settings);
  }

  async write(results: Results): Promise<void> {
    const { scenario, run } = this.settings;
    const points = pointsOf(results).map((point) => point.tag('scenario', scenario).tag('run', run));
    const from = isoTime(results.imbalances[0]?.time ?? results.replanning?.time ?? 0);
    for (let i = 0; i < points.length; i += BATCH) await this.deliver(points.slice(i, i + BATCH), from);
  }

  private async deliver(points: Point[], from: string): Promise<void> {
    const { url, patienceSeconds, log, signal } = this.settings;
    const deadline = Date.now() + patienceSeconds * SECOND;
    for (let pause = 250; ; pause = Math.min(2 * pause, 10 * SECOND)) {
      try {
        this.api.writePoints(points);
        return await this.api.flush();
      } catch (cause) {
        if (isRefusal(cause) || Date.now() >= deadline || signal?.aborted) {
          throw new ServiceError(
            `InfluxDB at ${url} did not take the results from ${from} on: ${messageOf(cause)}`,
            { cause },
          );
        }
        log.warn({ from, reason: messageOf(cause) }, 'InfluxDB is not taking writes; trying again');
        await sleep(pause, undefined, { signal }).catch(() => undefined);
      }
    }
  }
}
