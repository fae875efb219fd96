// What InfluxDB's answers to a write mean.
import { HttpError } from '@influxdata/influxdb-client';
import { type InfluxTarget, Refusal } from './influx-api.js';

/** The server will not have some points, however often they are sent. */
export interface Rejection {
  readonly cure: string;
  /** Where the server says how many it dropped, it has stored the rest. */
  readonly dropped?: number;
}

function textOf(error: HttpError): string {
  return `${error.message} ${error.body}`;
}

/** By its words, since versions give it with the status 400, 422 or 500. */
export function rejectionIn(error: unknown, { bucket }: InfluxTarget): Rejection | undefined {
  if (!(error instanceof HttpError) || ![400, 422, 500].includes(error.statusCode)) return undefined;
  const text = textOf(error);
  const cures: [RegExp, string][] = [
    [
      /beyond retention|outside retention|retention period/i,
      `lengthen the retention of "${bucket}", or choose another --bucket`,
    ],
    [
      /type conflict|invalid column type|schema conflict/i,
      `another writer uses a name in "${bucket}" for another type; choose another --bucket`,
    ],
    [/max-series|max-values/i, "drop the series of old runs, or raise the server's limit"],
  ];
  const partial = error.statusCode < 500 && /partial write|line protocol|parsing failed/i.test(text);
  const cure =
    cures.find(([words]) => words.test(text))?.[1] ?? (partial ? "see the server's log" : undefined);
  const dropped = /\bdropped=(\d+)/.exec(text)?.[1];
  return cure === undefined
    ? undefined
    : { cure, dropped: dropped === undefined ? undefined : Number(dropped) };
}

/** What the user can do about an answer that trying again will not change, or nothing if it may. */
export function cureFor(error: unknown, target: InfluxTarget): string | undefined {
  if (error instanceof Refusal) return '';
  if (!(error instanceof HttpError)) return undefined;
  const [{ statusCode }, { bucket }] = [error, target];
  // Some versions give this with status 500.
  if (statusCode === 404 || /retention policy not found/i.test(textOf(error)))
    return `create "${bucket}", or check --bucket and --org`;
  if (statusCode === 401 || statusCode === 403)
    return `set INFLUX_TOKEN to one that may write to "${bucket}"`;
  const final = statusCode < 500 && ![408, 429].includes(statusCode);
  return rejectionIn(error, target)?.cure ?? (final ? "see the server's log" : undefined);
}
