import { OutputFolder } from '../../metrics/files.js';
import { type InfluxSettings, InfluxSink } from '../../metrics/influx.js';
import { influxBase } from '../../metrics/influx-api.js';
import type { Scenario } from '../../scenario/scenario.js';
import { SILENT } from '../../support/log.js';
import { isoTime } from '../../support/time.js';
import { checkName, type RunOptions } from './options.js';

export interface Outputs {
  readonly run: string;
  readonly folder?: OutputFolder;
  readonly influx?: InfluxSink;
}

/** How long `solve` and `replay` wait for InfluxDB to come back. */
const PATIENCE_SECONDS = 120;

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
