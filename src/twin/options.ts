import { InputError } from '../errors.js';
import { type Log, SILENT } from '../log.js';
import { OutputFolder } from '../metrics/files.js';
import { type InfluxSettings, InfluxSink } from '../metrics/influx.js';
import { influxBase } from '../metrics/influx-api.js';
import { name } from '../scenario/fields.js';
import type { Scenario } from '../scenario/scenario.js';
import type { BackendChoice } from '../solver/backend.js';
import { isoTime } from '../time.js';

export interface RunOptions {
  /** The folder for files. None are written without it. */
  readonly out?: string;
  readonly backend?: BackendChoice;
  readonly gap?: number;
  /** Seconds for one plan. */
  readonly timeLimit?: number;
  /** The `run` tag. By default the command and the time, so that no run overwrites another's points. */
  readonly run?: string;
  /** InfluxDB's URL. Nothing is written there without it. */
  readonly influx?: string;
  readonly bucket?: string;
  readonly org?: string;
  readonly log?: Log;
  readonly onProgress?: (done: number, total?: number) => void;
  /** Ends the run after the step under way, with all that was computed delivered. */
  readonly signal?: AbortSignal;
}

export interface Outputs {
  readonly run: string;
  readonly folder?: OutputFolder;
  readonly influx?: InfluxSink;
}

/** How long `solve` and `replay` wait for InfluxDB to come back. */
const PATIENCE_SECONDS = 120;

export function checkName(flag: string, text: string): string {
  const { error } = name.safeParse(text);
  if (error) throw new InputError(`${flag} ${error.issues[0].message}`);
  return text;
}

/** Where and as whom the options say to write, checked without the server. */
export function influxSettings(
  scenario: Scenario,
  options: RunOptions,
): Omit<InfluxSettings, 'run' | 'patienceSeconds'> | undefined {
  if (options.influx === undefined) return undefined;
  const target = {
    url: options.influx,
    bucket: checkName('--bucket', options.bucket ?? 'hydrotwin'),
    org: options.org ?? 'hydrotwin',
    token: process.env.INFLUX_TOKEN?.trim() || undefined,
  };
  influxBase(target);
  return {
    ...target,
    system: scenario.system,
    scenario: scenario.name,
    log: options.log ?? SILENT,
    signal: options.signal,
  };
}

export async function openOutputs(
  command: 'solve' | 'replay',
  scenario: Scenario,
  options: RunOptions,
): Promise<Outputs> {
  const run = checkName('--run', options.run ?? `${command}-${isoTime(Date.now())}`);
  const folder = options.out === undefined ? undefined : await OutputFolder.open(options.out);
  const settings = influxSettings(scenario, options);
  return {
    run,
    folder,
    influx: settings && (await InfluxSink.open({ ...settings, run, patienceSeconds: PATIENCE_SECONDS })),
  };
}
