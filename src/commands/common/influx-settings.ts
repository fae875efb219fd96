import type { InfluxSettings } from '../../metrics/influx.js';
import { influxBase } from '../../metrics/influx-api.js';
import type { Scenario } from '../../scenario/scenario.js';
import { SILENT } from '../../support/log.js';
import { checkName, type RunOptions } from './options.js';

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
    timezone: scenario.timezone,
    scenario: scenario.name,
    log: options.log ?? SILENT,
    signal: options.signal,
  };
}
