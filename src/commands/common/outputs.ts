import { OutputFolder } from '../../metrics/files.js';
import type { InfluxSink } from '../../metrics/influx.js';
import type { Scenario } from '../../scenario/scenario.js';
import { isoTime } from '../../support/time.js';
import { checkName, type RunOptions } from './options.js';

export interface Outputs {
  readonly run: string;
  readonly folder?: OutputFolder;
  readonly influx?: InfluxSink;
}

/** How long `solve` and `replay` wait for InfluxDB to come back. */
const PATIENCE_SECONDS = 120;

export async function openOutputs(
  command: 'solve' | 'replay',
  scenario: Scenario,
  options: RunOptions,
): Promise<Outputs> {
  const run = checkName('--run', options.run ?? `${command}-${isoTime(Date.now())}`);
  const folder = options.out === undefined ? undefined : await OutputFolder.open(options.out);
  if (options.influx === undefined) return { run, folder };
  // InfluxDB's client is slow to load, so only a run that writes there does.
  const { influxSettings } = await import('./influx-settings.js');
  const { InfluxSink } = await import('../../metrics/influx.js');
  const settings = influxSettings(scenario, options);
  return {
    run,
    folder,
    influx: settings && (await InfluxSink.open({ ...settings, run, patienceSeconds: PATIENCE_SECONDS })),
  };
}
