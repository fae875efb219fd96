import { OutputFolder } from '../../metrics/files.js';
import type { InfluxSink } from '../../metrics/influx.js';
import type { Scenario } from '../../scenario/scenario.js';
import { isoTime } from '../../support/time.js';
import { checkName, type RunOptions } from './options.js';

/** Where `solve` or `replay` writes. A write that fails does not end the run: it is reported with the summary. */
export class Outputs {
  private readonly failures: Error[] = [];

  constructor(
    readonly run: string,
    readonly folder?: OutputFolder,
    readonly influx?: InfluxSink,
  ) {}

  /** Waits for a write, and keeps its failure for the end. */
  async attempt(write?: Promise<unknown>): Promise<void> {
    await write?.catch((error: Error) => this.failures.push(error));
  }

  /** Returns the summary if all was written. Otherwise it throws the first failure, with the summary as its `summary`. */
  conclude<Summary extends { readonly warnings: readonly string[] }>(summary: Summary): Summary {
    const [first, ...others] = this.failures;
    if (!first) return summary;
    const warnings = [
      ...summary.warnings,
      ...others.map(({ message }) => `Results are lacking: ${message}.`),
    ];
    throw Object.assign(first, { summary: { ...summary, warnings } });
  }
}

/** How long `solve` and `replay` wait for InfluxDB to come back. */
const PATIENCE_SECONDS = 120;

export async function openOutputs(
  command: 'solve' | 'replay',
  scenario: Scenario,
  options: RunOptions,
): Promise<Outputs> {
  const run = checkName('--run', options.run ?? `${command}-${isoTime(Date.now())}`);
  const folder = options.out === undefined ? undefined : await OutputFolder.open(options.out, scenario);
  if (options.influx === undefined) return new Outputs(run, folder);
  // InfluxDB's client is slow to load, so only a run that writes there does.
  const { influxSettings } = await import('./influx-settings.js');
  const { InfluxSink } = await import('../../metrics/influx.js');
  const settings = influxSettings(scenario, options);
  const influx = settings && (await InfluxSink.open({ ...settings, run, patienceSeconds: PATIENCE_SECONDS }));
  return new Outputs(run, folder, influx);
}
